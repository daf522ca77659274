package io.lazuli.bluestore.kv;

import io.lazuli.bluestore.Bytes;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compacts ranges full of dead keys in the background. RocksDB does that by itself only while
 * writes keep coming, which they do not after a mass deletion or on a full store.
 */
final class Compactor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Compactor.class);

  /** Requests that come within this time are served by one compaction. */
  private static final Duration GATHER_TIME = Duration.ofMillis(500);

  private record Range(Column column, Bytes first, Bytes last) {
    Range span(Range other) {
      return new Range(
          column,
          Collections.min(List.of(first, other.first)),
          Collections.max(List.of(last, other.last)));
    }
  }

  private final RocksDB rocks;
  private final Map<Column, ColumnFamilyHandle> families;
  private final Map<Column, Range> wanted = new EnumMap<>(Column.class);
  private final CompactRangeOptions options =
      new CompactRangeOptions().setExclusiveManualCompaction(false);
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private boolean started;
  private boolean closed;

  Compactor(RocksDB rocks, Map<Column, ColumnFamilyHandle> families) {
    this.rocks = rocks;
    this.families = families;
  }

  synchronized void start() {
    started = true;
    Thread thread = new Thread(this::run, "bluestore-compact");
    thread.setDaemon(true);
    thread.start();
  }

  synchronized void request(Column column, Bytes first, Bytes last) {
    if (wanted.isEmpty()) {
      notifyAll();
    }
    wanted.merge(column, new Range(column, first, last), Range::span);
  }

  private void run() {
    try {
      for (List<Range> ranges = take(); ranges != null; ranges = take()) {
        ranges.forEach(this::compact);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      ended.complete(null);
    }
  }

  private synchronized @Nullable List<Range> take() throws InterruptedException {
    while (!closed && wanted.isEmpty()) {
      wait();
    }
    long deadline = System.nanoTime() + GATHER_TIME.toNanos();
    while (!closed && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    List<Range> ranges = List.copyOf(wanted.values());
    wanted.clear();
    return closed ? null : ranges;
  }

  private void compact(Range range) {
    try {
      rocks.compactRange(
          families.get(range.column), range.first.array(), range.last.array(), options);
    } catch (RocksDBException e) {
      if (!options.canceled()) {
        LOG.warn("cannot compact deleted keys of {}: {}", range.column, e.getMessage());
      }
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    options.setCanceled(true);
    if (started) {
      ended.join();
    }
    options.close();
  }
}
