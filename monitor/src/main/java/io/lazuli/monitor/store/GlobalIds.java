package io.lazuli.monitor.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Numbers clients. Each monitor's store gets a range of its own from the leader, once, and notes on
 * disk how far it may have counted. So ids never repeat, and need no quorum. Thread-safe.
 */
public final class GlobalIds {
  private static final int VERSION = 1;
  private static final int RANGE_BITS = 40;
  private static final long FIRST_ID = 4100;
  private static final long RESERVATION = 10_000;

  private final Path file;
  private final Executor diskThread;
  private final Supplier<CompletableFuture<Long>> newRange;

  // Touched on the disk thread only. Zero until there is a range.
  private long next;
  private long reservedEnd;

  /**
   * Continues after whatever an earlier run may have used.
   *
   * @param diskThread a single thread that may block
   * @param newRange asks the leader for the number of an unused range
   */
  public GlobalIds(
      MonitorStore store, Executor diskThread, Supplier<CompletableFuture<Long>> newRange)
      throws IOException {
    this.file = store.globalIdFile();
    this.diskThread = diskThread;
    this.newRange = newRange;
    if (Files.exists(file)) {
      next =
          SealedFile.read(
              file, in -> in.versioned("global ids", VERSION, (body, version) -> body.u64()));
    }
  }

  public CompletableFuture<Long> next() {
    return CompletableFuture.completedFuture(this)
        .thenComposeAsync(GlobalIds::takeOrAsk, diskThread);
  }

  private CompletableFuture<Long> takeOrAsk() {
    if (next != 0) {
      return CompletableFuture.completedFuture(take());
    }
    return newRange
        .get()
        .thenApplyAsync(
            range -> {
              next = next != 0 ? next : (range << RANGE_BITS) + FIRST_ID;
              return take();
            },
            diskThread);
  }

  private long take() {
    if (next >= reservedEnd) {
      long end = next + RESERVATION;
      try {
        SealedFile.write(file, out -> out.versioned(VERSION, VERSION, body -> body.u64(end)));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      reservedEnd = end;
    }
    return next++;
  }
}
