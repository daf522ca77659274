package io.lazuli.s3.error;

import static io.lazuli.s3.error.S3Error.SLOW_DOWN;
import static io.lazuli.s3.error.S3Exception.require;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/** Paces the attempts at a compare-and-set that others keep winning, and ends them at last. */
public final class Contention {
  private static final int MAX_ATTEMPTS = 200;
  private static final long STEP_NANOS = 1_000_000;

  private int attempts;

  /** Call it after each failed attempt. The first retry is at once. */
  public void backOff() {
    require(attempts < MAX_ATTEMPTS, SLOW_DOWN, "Too many requests are changing this at once.");
    if (attempts > 0) {
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(attempts * STEP_NANOS));
    }
    attempts++;
  }
}
