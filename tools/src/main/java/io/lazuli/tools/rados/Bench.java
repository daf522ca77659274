package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.AccessHint;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.load.ClosedLoop;
import io.lazuli.tools.load.LoadReport;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;

/** {@code bench} and {@code cleanup}. */
final class Bench {
  private static final int MAX_CONCURRENCY = 65_536;
  private static final Set<AccessHint> HINTS =
      EnumSet.of(
          AccessHint.SEQUENTIAL_WRITE,
          AccessHint.SEQUENTIAL_READ,
          AccessHint.APPEND_ONLY,
          AccessHint.IMMUTABLE);

  private final RadosCommand command;
  private final BenchOptions options;
  private final Pool pool;
  private final BenchRun run;
  private final ByteBuf filler;

  private Bench(RadosCommand command, BenchRun run) {
    this.command = command;
    this.options = command.bench;
    this.pool = command.pool();
    this.run = run;
    byte[] block = new byte[run.blockBytes()];
    Arrays.fill(block, BenchRun.FILLER);
    this.filler = Unpooled.directBuffer(block.length).writeBytes(block);
  }

  static void run(RadosCommand command, List<String> arguments) throws IOException {
    long seconds = Quantities.parseCount("the time", arguments.get(0));
    String mode = arguments.get(1);
    BenchOptions options = command.bench;
    if (!List.of("write", "seq", "rand").contains(mode)) {
      throw new IllegalArgumentException("the benchmark must be write, seq or rand, not " + mode);
    }
    if (options.concurrency < 1 || options.concurrency > MAX_CONCURRENCY) {
      throw new IllegalArgumentException("-t must be from 1 to " + MAX_CONCURRENCY);
    }
    if (seconds == 0 && !mode.equals("seq") && (mode.equals("rand") || options.maxObjects <= 0)) {
      throw new IllegalArgumentException("give a time above 0, or --max-objects for a write");
    }
    Duration time =
        Duration.ofSeconds(seconds == 0 ? Integer.MAX_VALUE : Math.min(seconds, Integer.MAX_VALUE));
    if (mode.equals("write")) {
      new Bench(command, options.reuse ? lastRun(command) : newRun(command)).write(time);
    } else {
      new Bench(command, lastRun(command)).read(time, mode.equals("rand"));
    }
  }

  static void cleanUp(RadosCommand command, List<String> none) throws IOException {
    String prefix = command.bench.prefix;
    Pool pool = command.pool();
    long removed =
        prefix == null
            ? remove(command, lastRun(command))
            : PoolVerbs.removeAll(
                command, pool, pool.list().filter(object -> object.name().startsWith(prefix)));
    command.out().line("Removed " + removed + " objects");
  }

  private void write(Duration time) throws IOException {
    long limit =
        options.maxObjects > 0 ? options.maxObjects * run.blocksPerObject() : Long.MAX_VALUE;
    if (!command.format().isJson()) {
      command.out().line("Object prefix: " + run.prefix());
    }
    ClosedLoop loop =
        new ClosedLoop(options.concurrency, Math.min(limit, Integer.MAX_VALUE), this::writeBlock);
    try {
      measure(loop, time, "write");
    } catch (RadosException e) {
      Printer.remark(
          "to remove what was written: lazuli rados cleanup --prefix " + run.prefix() + "_");
      throw e;
    }
    BenchRun written = run.withBlocks((int) Math.max(run.blocks(), loop.started()));
    await(pool.writeFull(options.runName, written.encode()));
    if (!options.keep) {
      remove(command, written);
    }
  }

  private void read(Duration time, boolean random) {
    if (run.blocks() == 0) {
      throw RadosException.of(Errno.ENOENT, "the last write benchmark stored nothing");
    }
    ClosedLoop loop =
        new ClosedLoop(
            options.concurrency,
            random ? Long.MAX_VALUE : run.blocks(),
            index ->
                readBlock(
                    random ? ThreadLocalRandom.current().nextInt(run.blocks()) : (int) index));
    measure(loop, time, "read");
  }

  private void measure(ClosedLoop loop, Duration time, String kind) {
    Format format = command.format();
    LoadReport report = new LoadReport(command.out(), format, run.blockBytes(), options.showTime);
    report.summarize(loop.run(time, report::second), kind, run.objectBytes(), options.concurrency);
  }

  private CompletableFuture<Long> writeBlock(long index) {
    int block = (int) index;
    byte[] label = run.label(block);
    ByteBuf data =
        Unpooled.wrappedBuffer(
            Unpooled.wrappedBuffer(label),
            filler.retainedSlice(label.length, run.blockBytes() - label.length));
    Operation operation = new Operation();
    if (options.writeOmap) {
      operation.setOmap(
          Map.of(Bytes.of("bench-omap-key-" + run.offsetOf(block)), Bytes.copyOf(data)));
    }
    if (options.writeXattr) {
      operation.setXattr("bench-xattr-key-" + run.offsetOf(block), Bytes.copyOf(data));
    }
    if (!options.writeData && (options.writeOmap || options.writeXattr)) {
      data.release();
    } else {
      if (!options.noHints) {
        operation.allocationHint(run.objectBytes(), run.blockBytes(), HINTS);
      }
      operation.write(run.offsetOf(block), data);
    }
    return pool.execute(run.objectOf(block), operation);
  }

  private CompletableFuture<Void> readBlock(int block) {
    return pool.readBuffer(run.objectOf(block), run.offsetOf(block), run.blockBytes())
        .thenAccept(
            data -> {
              boolean correct = options.noVerify || isCorrect(block, data);
              data.release();
              if (!correct) {
                throw RadosException.of(Errno.EIO, run.objectOf(block) + " is not correct");
              }
            });
  }

  private boolean isCorrect(int block, ByteBuf data) {
    ByteBuf label = Unpooled.wrappedBuffer(run.label(block));
    int start = data.readerIndex();
    int length = label.readableBytes();
    return data.readableBytes() == run.blockBytes()
        && ByteBufUtil.equals(data, start, label, 0, length)
        && ByteBufUtil.equals(data, start + length, filler, length, run.blockBytes() - length);
  }

  private static BenchRun newRun(RadosCommand command) {
    int blockBytes = command.blockBytes();
    String objectSize = command.bench.objectSize;
    long objectBytes = objectSize == null ? blockBytes : Quantities.parseBytes("-O", objectSize);
    if (objectBytes == 0) {
      throw new IllegalArgumentException("the object size must be above 0");
    }
    return new BenchRun(
        objectBytes,
        (int) Math.min(blockBytes, objectBytes),
        0,
        (int) ProcessHandle.current().pid());
  }

  private static BenchRun lastRun(RadosCommand command) {
    Pool pool = command.pool();
    try {
      return BenchRun.decode(await(pool.read(command.bench.runName, 0, 1024)));
    } catch (RadosException.NotFound e) {
      throw RadosException.of(
          Errno.ENOENT,
          "pool " + pool.name() + " holds no benchmark; run 'bench SECONDS write --no-cleanup'");
    }
  }

  private static long remove(RadosCommand command, BenchRun run) throws IOException {
    Pool pool = command.pool();
    long removed =
        PoolVerbs.removeAll(
            command,
            pool,
            LongStream.range(0, run.objects())
                .mapToObj(
                    index ->
                        new ObjectEntry(pool.namespace(), run.objectName(index), command.locator)));
    await(pool.execute(command.bench.runName, ObjectVerbs.removal(command)));
    return removed;
  }
}
