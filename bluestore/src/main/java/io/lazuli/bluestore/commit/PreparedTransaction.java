package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.ObjectStore.CommitListener;
import io.lazuli.bluestore.cache.UnsettledWrite;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A transaction worked out into what the commit needs. The write path fills it in. */
public final class PreparedTransaction {
  /** Smaller writes wait for the commit thread, which sends a whole group's in one system call. */
  private static final long EARLY_START_BYTES = 128 << 10;

  /** The heap is scarcer than direct memory, and a batch is copied on its way to RocksDB. */
  private static final int METADATA_WEIGHT = 4;

  public final Batch batch = new Batch();
  public final List<Extent> allocated = new ArrayList<>();
  public final List<Extent> freed = new ArrayList<>();
  public final Map<Long, UsageTable.Change> usage = new HashMap<>(2);

  /** Data in newly allocated blocks, which must be durable before the batch. */
  public final List<UnsettledWrite> newData = new ArrayList<>();

  /**
   * Data for blocks that are still in use, which goes through the WAL and is written afterwards.
   */
  public final List<UnsettledWrite> deferredData = new ArrayList<>();

  long sizeBytes;
  final Executor executor;
  final CommitListener listener;
  long sequence;
  @Nullable CompletableFuture<Void> started;
  private IoBatch io = new IoBatch();

  public PreparedTransaction(long sizeBytes, Executor executor, CommitListener listener) {
    this.sizeBytes = sizeBytes;
    this.executor = executor;
    this.listener = listener;
  }

  /** Returns the requests for new data that have not been started. */
  public IoBatch io() {
    return io;
  }

  /**
   * Adds the finished batch to what the queue is charged. A small step can make a large one, by
   * changing an object with large attributes or by cloning an omap.
   */
  public void chargeBatch() {
    sizeBytes += METADATA_WEIGHT * batch.heapBytes();
  }

  /** Starts large writes now, so that they proceed while earlier groups commit. */
  public void startLargeWrites(BlockDevice device) {
    if (Extent.totalLength(allocated) >= EARLY_START_BYTES) {
      IoBatch requests = io;
      io = new IoBatch();
      started = device.submit(requests);
    }
  }

  /** Returns about how much the commit has still to write, or to wait for. */
  long unwrittenBytes() {
    return started != null && started.isDone()
        ? Math.max(0, sizeBytes - Extent.totalLength(allocated))
        : sizeBytes;
  }

  /** Lets go of the buffers of a transaction that will not commit. */
  public void discard() {
    io.release();
    newData.forEach(UnsettledWrite::settle);
    deferredData.forEach(UnsettledWrite::settle);
  }
}
