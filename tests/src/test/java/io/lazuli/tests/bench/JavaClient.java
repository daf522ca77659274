package io.lazuli.tests.bench;

import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.tools.load.ClosedLoop;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;

/** Lazuli's own client as the load, against either system. It costs less CPU than librados. */
final class JavaClient {
  private final String prefix;
  private final Bytes contents;
  private long written;

  JavaClient(String prefix, int objectBytes) {
    this.prefix = prefix;
    this.contents = incompressible(objectBytes);
  }

  static Bytes incompressible(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return Bytes.wrap(bytes);
  }

  Load write(Trial trial, int depth) {
    Load load = run(trial, depth, (pool, index) -> pool.write(prefix + index, 0, contents));
    written = load.operations();
    return load;
  }

  /** Removes the objects of the last {@link #write}. */
  void remove(Trial trial) {
    try (Rados rados = Rados.connect(trial.cluster().conf())) {
      Pool pool = rados.pool(Trial.POOL);
      new ClosedLoop(128, written, index -> pool.remove(prefix + index))
          .run(Duration.ofMinutes(5), second -> {});
    }
  }

  /** Reads among the objects of the last {@link #write}. */
  Load readRandomly(Trial trial, int depth) {
    return run(
        trial,
        depth,
        (pool, index) ->
            pool.readBuffer(
                    prefix + ThreadLocalRandom.current().nextLong(written), 0, contents.length())
                .thenAccept(ByteBuf::release));
  }

  private Load run(Trial trial, int depth, BiFunction<Pool, Long, CompletableFuture<?>> request) {
    try (Rados rados = Rados.connect(trial.cluster().conf())) {
      Pool pool = rados.pool(Trial.POOL);
      ClosedLoop.Span span =
          new ClosedLoop(depth, Long.MAX_VALUE, index -> request.apply(pool, index))
              .run(trial.time(), second -> {});
      return Load.of(span.latencies(), contents.length(), span.seconds());
    }
  }
}
