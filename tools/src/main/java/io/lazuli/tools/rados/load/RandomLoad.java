package io.lazuli.tools.rados.load;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.tools.client.Absence;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Window;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;

/** Reads and writes random ranges of objects of its own at a set rate, and then removes them. */
public final class RandomLoad {
  private static final long SECOND_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final double MIB = 1 << 20;

  private final Pool pool;
  private final LoadOptions options;
  private final Printer out;
  private final Random random = new Random();
  private final String prefix = "obj-" + UUID.randomUUID() + "-";
  private final long[] sizes;
  private final byte[] noise;
  private final AtomicLong completedBytes = new AtomicLong();
  private long sentBytes;
  private long requests;

  public RandomLoad(Pool pool, LoadOptions options, Printer out) {
    this.pool = pool;
    this.options = options;
    this.out = out;
    sizes =
        random.longs(options.objects, options.minObjectBytes, options.maxObjectBytes + 1).toArray();
    noise = new byte[(int) options.maxOpBytes];
    random.nextBytes(noise);
  }

  public void run() throws IOException {
    try {
      say("preparing " + sizes.length + " objects");
      forEachObject(
          index ->
              pool.execute(
                  prefix + index, change().write(sizes[index] - 1, Bytes.wrap(new byte[1]))));
      say("load-gen will run " + options.seconds + " seconds");
      generate();
    } finally {
      forEachObject(index -> Absence.tolerated(pool.execute(prefix + index, change().remove())));
    }
    say("removed " + sizes.length + " objects");
  }

  private void generate() throws IOException {
    Window<Long> window = new Window<>(options.maxOps, bytes -> {});
    long start = System.nanoTime();
    for (long second = 1; second <= options.seconds; second++) {
      long end = start + second * SECOND_NANOS;
      for (long now = System.nanoTime(); now - end < 0; now = System.nanoTime()) {
        long due = start + (long) ((double) sentBytes / options.bytesPerSecond * SECOND_NANOS);
        if (now - due < 0) {
          LockSupport.parkNanos(Math.min(due - now, end - now));
        } else if (sentBytes - completedBytes.get() >= options.maxBacklogBytes) {
          window.takeOldest();
        } else {
          window.add(startRequest());
        }
      }
      say(
          String.format(
              Locale.ROOT,
              "%5d: throughput=%.3fMB/sec pending data=%d",
              second,
              rateSince(start),
              sentBytes - completedBytes.get()));
    }
    window.drain();
    say(
        String.format(
            Locale.ROOT,
            "%d operations completed, throughput=%.3fMB/sec",
            requests,
            rateSince(start)));
  }

  private CompletableFuture<Long> startRequest() {
    int index = random.nextInt(sizes.length);
    int length =
        (int) Math.min(sizes[index], random.nextLong(options.minOpBytes, options.maxOpBytes + 1));
    long offset =
        random.nextLong(sizes[index] - length + 1) / options.alignment * options.alignment;
    CompletableFuture<?> request =
        random.nextInt(100) < options.readPercent
            ? pool.readBuffer(prefix + index, offset, length).thenApply(ByteBuf::release)
            : pool.execute(
                prefix + index, change().write(offset, Unpooled.wrappedBuffer(noise, 0, length)));
    sentBytes += length;
    requests++;
    return request.thenApply(done -> completedBytes.addAndGet(length));
  }

  private <T> void forEachObject(IntFunction<CompletableFuture<T>> request) throws IOException {
    Window<T> window = new Window<>(options.maxOps, result -> {});
    for (int index = 0; index < sizes.length; index++) {
      window.add(request.apply(index));
    }
    window.drain();
  }

  private double rateSince(long startNanos) {
    return completedBytes.get() / MIB * SECOND_NANOS / (System.nanoTime() - startNanos);
  }

  private void say(String line) {
    out.line(line);
    out.flush();
  }

  private static Operation change() {
    return new Operation().with(OperationFlag.FULL_TRY);
  }
}
