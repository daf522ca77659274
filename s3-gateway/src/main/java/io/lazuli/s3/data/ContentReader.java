package io.lazuli.s3.data;

import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.http.BlockStream;
import io.lazuli.s3.model.Blob;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.request.ByteRange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A range of a version's bytes, in pieces that the caller releases. It reads a little ahead. */
public final class ContentReader implements Iterator<ByteBuf>, AutoCloseable {
  private record Read(String chunk, int length, CompletableFuture<ByteBuf> result) {}

  private static final Logger LOG = LoggerFactory.getLogger(ContentReader.class);

  private final DataPool data;
  private final Content content;
  private final @Nullable Lease pin;
  private final MemoryBudget.Share share;
  private final Deque<Read> reads = new ArrayDeque<>(DataPool.WINDOW);
  private int part;
  private long offsetInPart;
  private long unrequested;

  ContentReader(
      DataPool data,
      Content content,
      ByteRange range,
      @Nullable Lease pin,
      MemoryBudget.Share share) {
    this.data = data;
    this.content = content;
    this.pin = pin;
    this.share = share;
    offsetInPart = range.offset();
    unrequested = range.length();
  }

  @Override
  public boolean hasNext() {
    return unrequested > 0 || !reads.isEmpty();
  }

  @Override
  public ByteBuf next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    if (content.isInline()) {
      ByteBuf all =
          Unpooled.wrappedBuffer(content.inline().array(), (int) offsetInPart, (int) unrequested);
      unrequested = 0;
      return all;
    }
    while (unrequested > 0 && reads.size() < (share.isGranted() ? DataPool.WINDOW : 2)) {
      request();
    }
    Read read = reads.remove();
    ByteBuf piece = Rados.await(read.result);
    if (piece.readableBytes() != read.length) {
      piece.release();
      throw RadosException.of(
          Errno.EIO, "the chunk " + read.chunk + " is shorter than its index says");
    }
    return piece;
  }

  private void request() {
    while (offsetInPart >= content.parts().get(part).blob().size()) {
      offsetInPart -= content.parts().get(part++).blob().size();
    }
    Blob blob = content.parts().get(part).blob();
    long inChunk = offsetInPart % blob.chunkBytes();
    long available = Math.min(blob.chunkBytes() - inChunk, blob.size() - offsetInPart);
    long wanted =
        Math.min(unrequested, share.isGranted() ? DataPool.CHUNK_BYTES : DataPool.LEAN_BYTES);
    int length = (int) Math.min(available, wanted);
    String chunk = blob.chunkName(offsetInPart / blob.chunkBytes());
    reads.add(new Read(chunk, length, data.poolOf(blob).readBuffer(chunk, inChunk, length)));
    offsetInPart += length;
    unrequested -= length;
  }

  /** The same bytes as a stream. The caller closes that as well as this. */
  public InputStream asStream() {
    return new BlockStream() {
      private ByteBuf piece = Unpooled.EMPTY_BUFFER;

      @Override
      protected int readSome(byte[] into, int offset, int length) {
        if (!piece.isReadable()) {
          close();
          if (!hasNext()) {
            return -1;
          }
          piece = next();
        }
        int count = Math.min(length, piece.readableBytes());
        piece.readBytes(into, offset, count);
        return count;
      }

      @Override
      public void close() {
        piece.release();
        piece = Unpooled.EMPTY_BUFFER;
      }
    };
  }

  @Override
  public void close() {
    for (Read read : reads) {
      var unused = read.result.thenAccept(ByteBuf::release);
    }
    reads.clear();
    share.close();
    try {
      if (pin != null && pin.stop()) {
        pin.removeRow();
      }
    } catch (RadosException | S3Exception e) {
      LOG.debug("a pin is left to expire", e);
    }
  }
}
