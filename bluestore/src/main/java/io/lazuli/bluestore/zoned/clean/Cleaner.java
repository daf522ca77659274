package io.lazuli.bluestore.zoned.clean;

import io.lazuli.bluestore.zoned.index.DataZone;
import io.lazuli.bluestore.zoned.index.DataZones;
import io.lazuli.bluestore.zoned.index.Ledger;
import io.lazuli.device.Futures;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZoneBudget;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that keeps empty zones coming.
 *
 * <p>It cannot deadlock with writers. They are admitted only while all data would fit with some
 * zones to spare, so a shortage of zones means that there is dead space; they never take the zone
 * that the cleaner copies into; and cleaning waits for nothing but the device and reads already
 * sent to it.
 */
public final class Cleaner implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Cleaner.class);
  private static final long IDLE_MILLIS = 1000;

  /** After a search that found nothing, so that a full store does not search at every commit. */
  private static final long SEARCH_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** How long a writer waits for metadata to return zones when cleaning gets nowhere. */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private static final long RETRY_MILLIS = 20;
  private static final int RESERVED_ZONES = 1;

  private final ZonePool pool;
  private final DataZones zones;
  private final Evacuator evacuator;
  private final LongSupplier headBytes;
  private final Pacer pacer = new Pacer();
  private final Thread thread = new Thread(this::run, "zone-cleaner");

  private boolean woken;
  private boolean nothingToClean;
  private @Nullable Exception failure;
  private volatile boolean closed;
  private volatile boolean cleaning;

  // Only for the cleaner's thread.
  private long nextSearch = System.nanoTime();
  private long lastAddress;
  private long lastWriteSeen = System.nanoTime();

  /** {@code headBytes} is what the log's own zone can still take, less what is queued for it. */
  public Cleaner(ZonePool pool, DataZones zones, Ledger ledger, LongSupplier headBytes) {
    this.pool = pool;
    this.zones = zones;
    this.headBytes = headBytes;
    this.evacuator = new Evacuator(pool, zones, ledger);
  }

  public void start() {
    pool.addListener(this::wake);
    thread.setDaemon(true);
    thread.start();
  }

  /** Tells the cleaner that data has died. It looks only if that could matter. */
  public void dataReleased() {
    if (!cleaning && (zones.anyDead().isPresent() || shortage() > 0)) {
      wake();
    }
  }

  private synchronized void wake() {
    woken = true;
    notifyAll();
  }

  /** Slows a writer while the cleaner is behind, and stops it while metadata lacks its headroom. */
  public void throttle(long bytes) {
    if (!cleaning) {
      return;
    }
    pacer.delay(bytes, shortage());
    synchronized (this) {
      while (cleaning && pool.spareZones() < -RESERVED_ZONES && pause(RETRY_MILLIS)) {
        LOG.trace("a write waits for the cleaner");
      }
    }
  }

  /** Takes a zone for new data, waiting for the cleaner to make one if need be. */
  public synchronized Zone takeZone() throws IOException {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    long progress = progress();
    nothingToClean = false;
    while (true) {
      // With no dead space left, the admitted data must go into what metadata does not use yet.
      int headroom = nothingToClean ? ZonePool.MIN_METADATA_HEADROOM : pool.metadataHeadroom();
      try {
        return pool.take(ZoneOwner.DATA, headroom + RESERVED_ZONES);
      } catch (NoSpaceException e) {
        if (failure != null) {
          throw new IOException("the cleaner has stopped: " + failure.getMessage(), failure);
        } else if (progress != progress()) {
          progress = progress();
          deadline = System.nanoTime() + PATIENCE_NANOS;
        }
        wake();
        if (closed || System.nanoTime() - deadline > 0 || !pause(RETRY_MILLIS)) {
          throw e;
        }
      }
    }
  }

  /** Changes whenever data is moved or a zone is taken or returned. */
  private long progress() {
    return evacuator.movedBytes() + pool.freeZones();
  }

  /** The bytes that new data can take before it must wait; negative if some is waiting already. */
  private long roomBytes(ZoneBudget budget) {
    return (pool.spareZones() - RESERVED_ZONES) * budget.zoneBytes() + headBytes.getAsLong();
  }

  private double shortage() {
    ZoneBudget budget = pool.budget();
    double window = (double) budget.cleaningThreshold() * budget.zoneBytes();
    return Math.max(0, Math.min(1, 1 - roomBytes(budget) / window));
  }

  private void run() {
    try {
      while (!closed) {
        Optional<DataZone> dead = zones.anyDead();
        if (dead.isPresent()) {
          empty(dead.get());
        } else if (!cleanBest()) {
          sleep();
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.error("the cleaner has stopped: {}", e.getMessage());
      synchronized (this) {
        failure = e;
      }
    } finally {
      cleaning = false;
    }
  }

  private boolean cleanBest() throws IOException {
    Optional<Urgency> urgency = urgency();
    if (urgency.isEmpty() || System.nanoTime() - nextSearch < 0) {
      return false;
    }
    Optional<DataZones.Candidate> best =
        urgency
            .get()
            .choose(
                zones.candidates(urgency.get().maxOccupiedShare).stream()
                    .filter(candidate -> pool.isUsable(candidate.zone().index())));
    synchronized (this) {
      nothingToClean = best.isEmpty() && urgency.get() == Urgency.EMERGENCY;
    }
    if (best.isEmpty()) {
      nextSearch = System.nanoTime() + SEARCH_PAUSE_NANOS;
      return false;
    }
    cleaning = true;
    long started = System.nanoTime();
    try {
      empty(best.get().zone());
    } catch (NoSpaceException e) {
      LOG.warn("the cleaner waits for metadata to return a zone: {}", e.getMessage());
      return false;
    }
    pacer.noteCleaning(
        best.get().zone().zone.capacityBytes() - best.get().occupiedBytes(),
        System.nanoTime() - started);
    return true;
  }

  private void empty(DataZone zone) throws IOException {
    evacuator.empty(zone, () -> closed);
  }

  private Optional<Urgency> urgency() {
    if (lastAddress != zones.nextAddress()) {
      lastAddress = zones.nextAddress();
      lastWriteSeen = System.nanoTime();
    }
    ZoneBudget budget = pool.budget();
    if (roomBytes(budget) < budget.zoneBytes() / 2 || pool.spareZones() < RESERVED_ZONES) {
      return Optional.of(Urgency.EMERGENCY);
    } else if (shortage() > 0) {
      return Optional.of(Urgency.PRESSURE);
    }
    boolean idle = System.nanoTime() - lastWriteSeen >= TimeUnit.MILLISECONDS.toNanos(IDLE_MILLIS);
    return idle && pool.spareZones() < budget.zones() / 4
        ? Optional.of(Urgency.IDLE)
        : Optional.empty();
  }

  private synchronized void sleep() throws InterruptedIOException {
    cleaning = false;
    if (!woken && !closed && !pause(IDLE_MILLIS)) {
      throw Futures.interrupted();
    }
    woken = false;
  }

  /** Returns false if interrupted. Every caller looks at its condition again. */
  @SuppressWarnings("WaitNotInLoop")
  private synchronized boolean pause(long millis) {
    try {
      wait(millis);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  public long movedBytes() {
    return evacuator.movedBytes();
  }

  @Override
  public void close() throws InterruptedIOException {
    closed = true;
    wake();
    try {
      thread.join();
    } catch (InterruptedException e) {
      throw Futures.interrupted();
    }
  }
}
