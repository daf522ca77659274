package io.lazuli.tests.bench;

import io.lazuli.tests.bench.Workload.Suite;
import io.lazuli.tests.s3.Account;
import io.lazuli.tests.s3.Wire;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** One load generator for both gateways: keep-alive connections, Signature V4, signed payloads. */
final class S3Load {
  private static final int CONNECTIONS = 64;
  private static final int LARGE_CONNECTIONS = 8;
  private static final int LARGE_OBJECTS = 80;
  private static final Duration WARM_UP = Duration.ofSeconds(25);

  /** Keeps a round under two minutes. */
  private static final Duration REPEATS = Duration.ofSeconds(6);

  private final String bucket;
  private final byte[] contents;
  private final String hash;
  private final int connections;
  private long written;

  private interface Request {
    void send(Wire wire, long index);
  }

  S3Load(String bucket, int objectBytes, int connections) {
    this.bucket = bucket;
    this.connections = connections;
    contents = JavaClient.incompressible(objectBytes).toArray();
    hash = Wire.sha256(contents);
  }

  static Suite suite() {
    S3Load small = new S3Load("small", Suites.SMALL, CONNECTIONS);
    S3Load large = new S3Load("large", Suites.LARGE, LARGE_CONNECTIONS);
    return new Suite(
        "s3",
        "S3, 3 copies",
        List.of("--osds", "3", "--size", "2G", "--s3"),
        List.of(
            // Long enough to take in its share of the index's splits.
            workload(
                    "4 KiB PUT, 64 connections",
                    trial -> small.put(trial, trial.time().multipliedBy(3), Long.MAX_VALUE))
                .after(S3Load::warmUp)
                .aimingAt(3),
            workload("4 KiB GET, 64 connections", trial -> small.get(trial, trial.time()))
                .aimingAt(2),
            workload(
                    "4 MiB PUT, 8 connections",
                    trial -> large.put(trial, Duration.ofMinutes(1), LARGE_OBJECTS))
                .aimingAt(1),
            workload("4 MiB GET, 8 connections", trial -> large.get(trial, trial.time()))
                .aimingAt(1)));
  }

  private static Workload workload(String name, Function<Trial, Load> drive) {
    return Workload.of(name, drive).warmingUpAtMost(REPEATS);
  }

  /** Lets the JIT compilers do their work, the generator's among them. */
  private static void warmUp(Trial trial) {
    S3Load large = new S3Load("warm-large", Suites.LARGE, LARGE_CONNECTIONS);
    large.put(trial, WARM_UP, 32);
    large.get(trial, Duration.ofSeconds(1));
    S3Load small = new S3Load("warm-small", Suites.SMALL, CONNECTIONS);
    small.put(trial, Duration.ofSeconds(2), Long.MAX_VALUE);
    small.get(trial, Duration.ofSeconds(4));
    small.put(trial, WARM_UP, Long.MAX_VALUE);
  }

  private Load put(Trial trial, Duration time, long most) {
    written = 0;
    return put(Account.of(trial.cluster()), time, most);
  }

  Load put(Account account, Duration time, long most) {
    try (Wire wire = new Wire(account)) {
      wire.call("PUT", "/" + bucket).ok();
    }
    long first = written;
    Load load =
        run(
            account,
            time,
            most,
            (wire, index) ->
                wire.head("PUT", path(first + index), contents.length, hash)
                    .send(contents)
                    .reply("PUT")
                    .ok());
    written += load.operations();
    return load;
  }

  private Load get(Trial trial, Duration time) {
    return get(Account.of(trial.cluster()), time);
  }

  /** Reads among the objects of the last {@link #put}. */
  Load get(Account account, Duration time) {
    return run(
        account,
        time,
        Long.MAX_VALUE,
        (wire, index) -> {
          if (wire.call("GET", path(ThreadLocalRandom.current().nextLong(written))).ok().length()
              != contents.length) {
            throw new AssertionError("an object came back with another length");
          }
        });
  }

  /** Keys that spread over the whole bucket. */
  private String path(long index) {
    return "/" + bucket + "/" + HexFormat.of().toHexDigits(index * 0x9E3779B97F4A7C15L);
  }

  private Load run(Account account, Duration time, long most, Request request) {
    Histogram micros = new ConcurrentHistogram(3);
    AtomicLong next = new AtomicLong();
    long start = System.nanoTime();
    Runnable lane =
        () -> {
          try (Wire wire = new Wire(account)) {
            for (long now = System.nanoTime();
                now - start < time.toNanos();
                now = System.nanoTime()) {
              long index = next.getAndIncrement();
              if (index >= most) {
                return;
              }
              request.send(wire, index);
              micros.recordValue((System.nanoTime() - now) / 1000);
            }
          }
        };
    Stream.generate(() -> CompletableFuture.runAsync(lane, task -> new Thread(task).start()))
        .limit(connections)
        .toList()
        .forEach(CompletableFuture::join);
    return Load.of(micros, contents.length, (System.nanoTime() - start) / 1e9);
  }
}
