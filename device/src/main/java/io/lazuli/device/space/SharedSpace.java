package io.lazuli.device.space;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.NoSpaceException;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one allocator of a plain device. Object data and metadata may each use any free block, but
 * data must leave a reserve, so that a full store can still mount, compact and delete.
 *
 * <p>It lives only in memory: at mount each owner marks what it holds. Any thread may call it.
 */
public final class SharedSpace implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SharedSpace.class);

  /** Discarding less costs the device more than it gains. */
  private static final long MIN_DISCARD_BYTES = 64 << 10;

  private static final int MAX_QUEUED_DISCARDS = 4096;

  private final BlockDevice device;
  private final long reserveBytes;
  private final BitmapAllocator allocator;
  private final ExecutorService discarder = Futures.serialExecutor("discard");

  /** Freed, but out of the allocator until discarded: a late discard would destroy new data. */
  private final Deque<Extent> awaitingDiscard = new ArrayDeque<>();

  private long awaitingDiscardBytes;
  private boolean discarderRunning;
  private boolean discardWorks;
  private long metadataBytes;
  private long dataCursor;

  /** Starts with the whole device free, of which data may never take {@code reserveBytes}. */
  public SharedSpace(BlockDevice device, long reserveBytes) {
    this.device = device;
    this.reserveBytes = reserveBytes;
    this.allocator = new BitmapAllocator(device.info().sizeBytes());
    this.discardWorks = device.info().discardSupported();
  }

  /**
   * Records at mount that data holds the extent. False if some of it was taken or off the device.
   */
  public synchronized boolean markUsed(Extent extent) {
    return allocator.markUsed(extent);
  }

  /** Allocates whole blocks for data, following the last such allocation where possible. */
  public synchronized List<Extent> allocateData(long bytes) throws NoSpaceException {
    List<Extent> extents = allocate(bytes, dataAvailableBytes(), dataCursor);
    dataCursor = extents.get(extents.size() - 1).end();
    return extents;
  }

  /** Frees data extents that nothing can touch any more, and discards the larger ones. */
  public synchronized void release(Collection<Extent> extents) {
    for (Extent extent : extents) {
      if (discardWorks
          && extent.length() >= MIN_DISCARD_BYTES
          && awaitingDiscard.size() < MAX_QUEUED_DISCARDS) {
        awaitingDiscard.add(extent);
        awaitingDiscardBytes += extent.length();
      } else {
        allocator.release(extent);
      }
    }
    if (!discarderRunning && !awaitingDiscard.isEmpty()) {
      discarderRunning = true;
      discarder.execute(this::discardQueued);
    }
  }

  /** As {@link #markUsed}, for BlueFS. */
  public synchronized boolean markMetadata(Extent extent) {
    metadataBytes += extent.length();
    return allocator.markUsed(extent);
  }

  /** Allocates the lowest free blocks, so that logs and tables keep reusing the same space. */
  public synchronized List<Extent> allocateMetadata(long bytes) throws NoSpaceException {
    List<Extent> extents = allocate(bytes, freeBytes(), 0);
    metadataBytes += bytes;
    return extents;
  }

  /** Frees without a discard, since metadata will soon write these blocks again. */
  public synchronized void releaseMetadata(Extent extent) {
    allocator.release(extent);
    metadataBytes -= extent.length();
  }

  public synchronized long freeBytes() {
    return allocator.freeBytes() + awaitingDiscardBytes;
  }

  /** What data may still take. At zero, writes that add only metadata must be refused as well. */
  public synchronized long dataAvailableBytes() {
    // Metadata that has outgrown the reserve still needs room to compact.
    long toCompact = Math.min(Math.max(reserveBytes, metadataBytes) / 2, 2 * reserveBytes);
    long keptFree = Math.max(reserveBytes - metadataBytes, toCompact);
    return Blocks.roundDown(Math.max(0, freeBytes() - keptFree));
  }

  /** What data could take on an empty device. */
  public long dataCapacityBytes() {
    return device.info().sizeBytes() - reserveBytes;
  }

  public synchronized long metadataBytes() {
    return metadataBytes;
  }

  public long reserveBytes() {
    return reserveBytes;
  }

  private List<Extent> allocate(long bytes, long available, long hint) throws NoSpaceException {
    if (bytes > available) {
      throw new NoSpaceException(
          device.info().name()
              + " is full: "
              + bytes
              + " bytes wanted, "
              + available
              + " available");
    }
    while (allocator.freeBytes() < bytes) {
      if (!awaitingDiscard.isEmpty()) {
        makeAllocatable(awaitingDiscard.removeLast());
      } else if (awaitingDiscardBytes == 0 || !awaitDiscardInProgress()) {
        throw new NoSpaceException(device.info().name() + " is full: " + bytes + " bytes wanted");
      }
    }
    return allocator.allocate(bytes, hint);
  }

  private boolean awaitDiscardInProgress() {
    try {
      while (awaitingDiscard.isEmpty() && awaitingDiscardBytes > 0) {
        wait();
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void discardQueued() {
    for (Extent extent = nextDiscard(); extent != null; extent = nextDiscard()) {
      try {
        device.discard(extent);
      } catch (IOException e) {
        LOG.warn("no more discards: {}", e.getMessage());
        stopDiscarding();
      }
      makeAllocatable(extent);
    }
  }

  private synchronized @Nullable Extent nextDiscard() {
    discarderRunning = !awaitingDiscard.isEmpty();
    return awaitingDiscard.poll();
  }

  private synchronized void makeAllocatable(Extent extent) {
    awaitingDiscardBytes -= extent.length();
    allocator.release(extent);
    notifyAll();
  }

  private synchronized void stopDiscarding() {
    discardWorks = false;
    while (!awaitingDiscard.isEmpty()) {
      makeAllocatable(awaitingDiscard.remove());
    }
  }

  /** Finishes the queued discards. The device stays open. */
  @Override
  public void close() throws IOException {
    synchronized (this) {
      discardWorks = false;
    }
    Futures.drain(discarder);
  }
}
