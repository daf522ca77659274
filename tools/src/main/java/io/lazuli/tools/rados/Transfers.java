package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Progress;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.client.Window;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;

/** {@code put}, {@code append} and {@code get}: objects to and from files, a block at a time. */
final class Transfers {
  private static final long MAX_OBJECT_BYTES = 128 << 20;
  private static final int BLOCKS_IN_FLIGHT = 4;

  private Transfers() {}

  static void put(RadosCommand command, List<String> arguments) throws IOException {
    String object = arguments.get(0);
    long start = command.offsetBytes();
    try (BlockSource source = open(command, arguments.get(1));
        Progress progress = new Progress("put", true)) {
      Pool pool = command.pool();
      requireRoom(pool, object, start, source);
      ByteBuf first = source.next();
      long done = first.readableBytes();
      // Alone, so that nothing follows it if it is refused.
      await(
          pool.execute(
              object,
              command.offset == null ? change().writeFull(first) : change().write(start, first)));
      Window<Long> window =
          new Window<>(BLOCKS_IN_FLIGHT, end -> progress.update(end, source.size()));
      while (source.hasNext()) {
        ByteBuf block = source.next();
        long end = done + block.readableBytes();
        window.add(
            pool.execute(object, change().write(start + done, block)).thenApply(version -> end));
        done = end;
      }
      window.drain();
    }
  }

  static void append(RadosCommand command, List<String> arguments) throws IOException {
    String object = arguments.get(0);
    try (BlockSource source = open(command, arguments.get(1));
        Progress progress = new Progress("append", true)) {
      Pool pool = command.pool();
      requireRoom(pool, object, sizeOrZero(pool, object), source);
      long done = 0;
      do {
        ByteBuf block = source.next();
        done += block.readableBytes();
        await(pool.execute(object, change().append(block)));
        progress.update(done, source.size());
      } while (source.hasNext());
    }
  }

  /** Opens the file only after the first read, so that a missing object leaves it as it was. */
  static void get(RadosCommand command, List<String> arguments) throws IOException {
    String object = arguments.get(0);
    long start = command.offsetBytes();
    int blockBytes = command.blockBytes();
    Pool pool = command.pool();
    Operation opening = new Operation();
    Output<ObjectStat> stat = opening.stat();
    Output<ByteBuf> first = opening.readBuffer(start, blockBytes);
    await(pool.execute(object, opening));
    long size = stat.get().size();
    try (FileChannel file = Streams.openOutput(arguments.get(1));
        Progress progress = new Progress("get", true)) {
      Streams.writeAndRelease(first.get(), file);
      Window<ByteBuf> window =
          new Window<>(BLOCKS_IN_FLIGHT, block -> Streams.writeAndRelease(block, file));
      for (long offset = Math.min(start, size) + blockBytes; offset < size; offset += blockBytes) {
        window.add(pool.readBuffer(object, offset, blockBytes));
        progress.update(offset, size);
      }
      window.drain();
      progress.update(size, size);
    }
  }

  /** In a full pool a command fails at once, where a program would wait for space. */
  private static Operation change() {
    return new Operation().with(OperationFlag.FULL_TRY);
  }

  private static BlockSource open(RadosCommand command, String file) throws IOException {
    return BlockSource.open(file, command.blockBytes(), MAX_OBJECT_BYTES);
  }

  /** The OSD would refuse only the block that crosses the limit, with the old contents gone. */
  private static void requireRoom(Pool pool, String object, long start, BlockSource source) {
    if (source.size() > MAX_OBJECT_BYTES - start) {
      throw RadosException.of(
          Errno.EFBIG,
          pool.name() + "/" + object + ": File too large (EFBIG); an object holds 128 MiB at most");
    }
  }

  private static long sizeOrZero(Pool pool, String object) {
    try {
      return await(pool.stat(object)).size();
    } catch (RadosException.NotFound | RadosException.AccessDenied e) {
      // A user may be allowed to write and not to read; then the OSD alone checks the size.
      return 0;
    }
  }
}
