package io.lazuli.bluestore.balance;

import io.lazuli.device.memory.NativeMemory;
import io.lazuli.device.memory.ProcessMemory;
import java.io.Closeable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Gives the caches the memory that the rest of the process leaves, as measured by the kernel.
 *
 * <p>Each cache claims what it holds plus its traffic since the last review. While the claims fit,
 * nobody is evicted. Otherwise all are cut in proportion, so sizes tend to the ratio of the caches'
 * traffic, and an idle cache loses its memory as fast as a busy one can use it.
 */
public final class Balancer implements Closeable {
  private static final long BUSY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long CALM_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long EMPTY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int REVIEWS_PER_LIMIT_CHECK = 20;
  private static final long NOTICEABLE_BYTES = 1 << 20;

  private final MemoryBounds bounds;
  private final ProcessMemory process;
  private final List<ElasticCache> caches;
  private final long[] trafficSeen;
  private final Thread thread = new Thread(this::run, "bluestore-memory");
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean running;
  private long reviews;
  private long limitBytes;
  private long residentSeen;
  private long evictedBytes;

  public Balancer(MemoryBounds bounds, ProcessMemory process, List<ElasticCache> caches) {
    this.bounds = bounds;
    this.process = process;
    this.caches = caches;
    this.trafficSeen = new long[caches.size()];
  }

  /** Sizes the caches now, and from now on. */
  public void start() {
    review();
    running = true;
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    try {
      for (long pause = BUSY_NANOS; running; pause = review()) {
        LockSupport.parkNanos(pause);
      }
    } finally {
      ended.complete(null);
    }
  }

  /** Resizes the caches, and returns the nanoseconds after which that is due again. */
  long review() {
    if (reviews++ % REVIEWS_PER_LIMIT_CHECK == 0) {
      limitBytes = process.limitBytes();
    }
    ElasticCache.Use[] uses = new ElasticCache.Use[caches.size()];
    long held = 0;
    for (int i = 0; i < uses.length; i++) {
      uses[i] = caches.get(i).use();
      held += uses[i].heldBytes();
    }
    long resident = process.residentBytes();
    long room = bounds.cacheBytes(Math.max(0, resident - held), limitBytes);
    long traffic = share(room, uses);
    if (held > room) {
      returnToSystem(held - Math.max(room, heldBytes()), resident);
    }

    boolean busy = traffic + Math.abs(resident - residentSeen) > NOTICEABLE_BYTES;
    residentSeen = resident;
    return held < room / 8 ? EMPTY_NANOS : busy ? BUSY_NANOS : CALM_NANOS;
  }

  /** Returns the caches' traffic since the last review. */
  private long share(long roomBytes, ElasticCache.Use[] uses) {
    long[] claims = new long[uses.length];
    long claimed = 0;
    long traffic = 0;
    long shared = roomBytes;
    for (int i = 0; i < uses.length; i++) {
      // Much traffic on little data must not reserve memory that would stay empty.
      long recent = Math.min(uses[i].trafficBytes() - trafficSeen[i], roomBytes / 16);
      trafficSeen[i] = uses[i].trafficBytes();
      claims[i] = Math.max(0, uses[i].heldBytes() - uses[i].pinnedBytes()) + recent;
      claimed += claims[i];
      traffic += recent;
      shared = Math.max(0, shared - uses[i].pinnedBytes());
    }
    for (int i = 0; i < uses.length; i++) {
      long share =
          claimed <= shared
              ? claims[i] + (shared - claimed) / uses.length
              : (long) ((double) claims[i] / claimed * shared);
      caches.get(i).resize(uses[i].pinnedBytes() + Math.max(bounds.floorBytes(), share));
    }
    return traffic;
  }

  /** The C library keeps what is freed. Taking it away stalls allocations, so that is rare. */
  private void returnToSystem(long evictedNow, long residentBytes) {
    long total = MemoryBounds.within(bounds.totalBytes(), limitBytes);
    evictedBytes += Math.max(0, evictedNow);
    if (evictedBytes > total / 32 && residentBytes > total / 4 * 3) {
      evictedBytes = 0;
      NativeMemory.trim();
    }
  }

  private long heldBytes() {
    return caches.stream().mapToLong(cache -> cache.use().heldBytes()).sum();
  }

  /** Waits for a review in progress, so that the caches may be closed afterwards. */
  @Override
  public void close() {
    if (running) {
      running = false;
      LockSupport.unpark(thread);
      ended.join();
    }
  }
}
