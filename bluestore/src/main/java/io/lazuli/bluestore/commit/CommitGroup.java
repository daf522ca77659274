package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.ObjectStore.CommitListener;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.cache.UnsettledWrite;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.IoBatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Consecutive transactions that share one data write, one metadata batch and their flushes. */
final class CommitGroup {
  private static final Logger LOG = LoggerFactory.getLogger(CommitGroup.class);

  final List<PreparedTransaction> transactions;
  final Batch batch = new Batch();
  final List<Extent> allocated = new ArrayList<>();
  final List<Extent> freed = new ArrayList<>();
  final List<UnsettledWrite> deferredData = new ArrayList<>();
  final Map<Long, StoreUsage.Pool> usage = new HashMap<>();

  private boolean newDataDeferred;

  CommitGroup(List<PreparedTransaction> transactions) {
    this.transactions = transactions;
    for (PreparedTransaction next : transactions) {
      batch.addAll(next.batch);
      next.allocated.forEach(extent -> Extent.append(allocated, extent));
      next.freed.forEach(extent -> Extent.append(freed, extent));
      deferredData.addAll(next.deferredData);
      next.usage.forEach(
          (pool, change) -> usage.merge(pool, change.toPool(), StoreUsage.Pool::plus));
    }
  }

  /** Returns the last transaction's sequence number, or 0 for an empty group. */
  long lastSequence() {
    return transactions.isEmpty() ? 0 : transactions.get(transactions.size() - 1).sequence;
  }

  /** Tells whether there is data that must be on the device before the batch is. */
  boolean hasNewData() {
    return !allocated.isEmpty() && !newDataDeferred;
  }

  /** Turns the new data into deferred writes, unless there is more than so much. */
  void deferNewDataUpTo(long maxBytes) {
    if (allocated.isEmpty() || Extent.totalLength(allocated) > maxBytes) {
      return;
    }
    // New data goes first, since a deferred write of this group may overwrite it.
    List<UnsettledWrite> fresh = new ArrayList<>();
    for (PreparedTransaction next : transactions) {
      next.io().release();
      fresh.addAll(next.newData);
    }
    deferredData.addAll(0, fresh);
    newDataDeferred = true;
  }

  /** Sends the small writes in address order, so that they merge, and waits for all writes. */
  void writeNewData(BlockDevice device) throws IOException {
    List<IoBatch.Request> requests = new ArrayList<>();
    transactions.forEach(next -> requests.addAll(next.io().requests()));
    requests.sort(Comparator.comparingLong(IoBatch.Request::offset));
    IoBatch sorted = new IoBatch();
    requests.forEach(request -> sorted.write(request.offset(), request.buffer().retain()));
    transactions.forEach(next -> next.io().release());
    if (!sorted.isEmpty()) {
      device.run(sorted);
    }
    for (PreparedTransaction next : transactions) {
      if (next.started != null) {
        Futures.await(next.started);
      }
    }
  }

  void settleNewData() {
    if (!newDataDeferred) {
      transactions.forEach(next -> next.newData.forEach(UnsettledWrite::settle));
    }
  }

  /** Hands each executor one task, which tells its listeners in order. */
  void tell(Consumer<CommitListener> news) {
    IdentityHashMap<Executor, List<CommitListener>> byExecutor = new IdentityHashMap<>(4);
    for (PreparedTransaction next : transactions) {
      byExecutor.computeIfAbsent(next.executor, key -> new ArrayList<>()).add(next.listener);
    }
    byExecutor.forEach(
        (executor, listeners) -> guarded(() -> executor.execute(() -> tellEach(listeners, news))));
  }

  private static void tellEach(List<CommitListener> listeners, Consumer<CommitListener> news) {
    for (CommitListener listener : listeners) {
      guarded(() -> news.accept(listener));
    }
  }

  /** One caller's fault must not cost the others their answer, or stop the commit thread. */
  private static void guarded(Runnable callersCode) {
    try {
      callersCode.run();
    } catch (RuntimeException e) {
      LOG.error("a commit listener or its executor threw", e);
    }
  }
}
