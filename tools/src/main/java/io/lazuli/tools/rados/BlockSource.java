package io.lazuli.tools.rados;

import io.lazuli.tools.client.Streams;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * A file in blocks, with its size known before the first is sent. What has no size of its own, such
 * as a pipe, is read ahead, though only until it is known to exceed the limit.
 */
final class BlockSource implements AutoCloseable {
  private final FileChannel file;
  private final int blockBytes;
  private final Queue<ByteBuf> ahead = new ArrayDeque<>();
  private long size;
  private long unread;

  private BlockSource(FileChannel file, int blockBytes) {
    this.file = file;
    this.blockBytes = blockBytes;
  }

  static BlockSource open(String name, int blockBytes, long limit) throws IOException {
    BlockSource source = new BlockSource(Streams.openInput(name), blockBytes);
    try {
      // Files under /proc and /sys report sizes that they do not have, but small ones.
      if (!name.equals("-") && Files.isRegularFile(Path.of(name)) && source.file.size() > 1 << 20) {
        source.size = source.file.size();
        source.unread = source.size;
      } else {
        source.readAhead(limit);
      }
      return source;
    } catch (IOException e) {
      source.close();
      throw e;
    }
  }

  long size() {
    return size;
  }

  boolean hasNext() {
    return !ahead.isEmpty() || unread > 0;
  }

  /** The next block, which the caller releases. An empty file has one empty block. */
  ByteBuf next() throws IOException {
    if (!ahead.isEmpty()) {
      return ahead.remove();
    }
    int wanted = (int) Math.min(blockBytes, unread);
    ByteBuf block = Streams.readBlock(file, wanted);
    if (block.readableBytes() < wanted) {
      block.release();
      throw new IOException("the file shrank while it was being read");
    }
    unread -= wanted;
    return block;
  }

  @Override
  public void close() throws IOException {
    ahead.forEach(ByteBuf::release);
    file.close();
  }

  private void readAhead(long limit) throws IOException {
    while (size <= limit) {
      ByteBuf block = Streams.readBlock(file, blockBytes);
      if (!block.isReadable()) {
        block.release();
        return;
      }
      ahead.add(block);
      size += block.readableBytes();
    }
  }
}
