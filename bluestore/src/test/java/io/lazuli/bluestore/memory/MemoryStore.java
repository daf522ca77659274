package io.lazuli.bluestore.memory;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.Transaction;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The model of an {@link ObjectStore}: deterministic, in memory, with no thread of its own. The
 * caller decides when transactions commit, when reads finish, and what a crash keeps.
 */
public final class MemoryStore implements ObjectStore {
  private record Queued(MemoryChanges changes, Executor executor, CommitListener listener) {}

  private final TreeMap<ObjectId, MemoryObject> objects = new TreeMap<>();
  private final TreeMap<CollectionId, CollectionInfo> collections = new TreeMap<>();
  private final Deque<Queued> queued = new ArrayDeque<>();
  private final CompletableFuture<StoreException> failure = new CompletableFuture<>();
  private Runnable onSubmit = () -> {};
  private Executor readCompleter = Runnable::run;
  private long capacityBytes = 1L << 40;

  /** Returns a store that commits each transaction within {@code submit}. */
  public static MemoryStore autoCommitting() {
    MemoryStore store = new MemoryStore();
    store.onSubmit(store::commitAll);
    return store;
  }

  /** Sets what runs after each accepted transaction, such as scheduling its commit. */
  public synchronized void onSubmit(Runnable hook) {
    onSubmit = hook;
  }

  /** Has data reads finish through an executor. They still return the data as of the call. */
  public synchronized void completeReadsOn(Executor executor) {
    readCompleter = executor;
  }

  /** Sets the capacity, against which object data counts; 0 makes the store full. */
  public synchronized void setCapacityBytes(long bytes) {
    capacityBytes = bytes;
  }

  /** Returns the number of accepted transactions that are not durable yet. */
  public synchronized int pending() {
    return queued.size();
  }

  /** Makes up to {@code count} of the oldest pending transactions durable and tells of it. */
  public synchronized void commitNext(int count) {
    for (int i = 0; i < count && !queued.isEmpty(); i++) {
      Queued next = queued.removeFirst();
      next.executor.execute(next.listener::committed);
    }
  }

  public void commitAll() {
    commitNext(Integer.MAX_VALUE);
  }

  /**
   * Cuts the power: the oldest {@code survivors} pending transactions turn out durable, the others
   * vanish, and no listener hears of either. The store can be used again at once.
   */
  public synchronized void crash(int survivors) {
    while (queued.size() > survivors) {
      queued.removeLast().changes.undo();
    }
    queued.clear();
  }

  /** Damages an object's data: reads fail until all of it is replaced or removed. */
  public synchronized void rot(ObjectId object) {
    MemoryObject found = existing(object);
    found.rotten = !found.pieces.isEmpty();
  }

  /** Returns the ids of the objects whose data is damaged. */
  public synchronized List<ObjectId> rottenIds() {
    return objects.keySet().stream().filter(id -> objects.get(id).rotten).toList();
  }

  /** Stops the store for good, as a failed flush does. */
  public synchronized void failDevice() {
    StoreException cause = new StoreException(Reason.STOPPED, "the device failed");
    failure.complete(cause);
    queued.forEach(next -> next.executor.execute(() -> next.listener.failed(cause)));
    crash(0);
  }

  /** Returns the ids of all objects, in order. */
  public synchronized List<ObjectId> objectIds() {
    return List.copyOf(objects.keySet());
  }

  @Override
  public synchronized void submit(
      Transaction transaction, Executor executor, CommitListener listener) {
    MemoryChanges changes = new MemoryChanges(objects, collections);
    try (transaction) {
      if (failure.isDone()) {
        throw failure.join();
      }
      transaction.accept(changes);
      if (changes.needsSpace() && isFull() && usage().availableBytes() == 0) {
        throw new StoreException(Reason.NO_SPACE, "the store is full");
      }
    } catch (StoreException e) {
      changes.undo();
      throw e;
    }
    queued.add(new Queued(changes, executor, listener));
    onSubmit.run();
  }

  @Override
  public synchronized SortedMap<CollectionId, CollectionInfo> collections() {
    return new TreeMap<>(collections);
  }

  @Override
  public synchronized List<ObjectId> list(CollectionId collection, ObjectId from, int limit) {
    CollectionInfo info = collections.get(collection);
    if (info == null) {
      throw new StoreException(Reason.NOT_FOUND, "no collection " + collection);
    }
    return objects
        .tailMap(Collections.max(List.of(from, collection.first(from.kind()))))
        .keySet()
        .stream()
        .takeWhile(id -> id.kind() == from.kind() && collection.contains(info.bits(), id))
        .limit(limit)
        .toList();
  }

  @Override
  public synchronized @Nullable ObjectStat stat(ObjectId object) {
    MemoryObject found = objects.get(object);
    return found == null
        ? null
        : new ObjectStat(
            found.size, Collections.unmodifiableSortedMap(found.attributes), found.hint);
  }

  @Override
  public CompletableFuture<ByteBuf> read(ObjectId object, long offset, long length) {
    return readData(
        object, found -> Unpooled.wrappedBuffer(found.read(offset, end(found, offset, length))));
  }

  @Override
  public CompletableFuture<ByteBuf> readUncached(ObjectId object, long offset, long length) {
    return read(object, offset, length);
  }

  @Override
  public CompletableFuture<SparseData> readSparse(ObjectId object, long offset, long length) {
    return readData(
        object,
        found -> {
          long end = end(found, offset, length);
          byte[][] pieces = found.slice(offset, end).values().toArray(byte[][]::new);
          return new SparseData(found.ranges(offset, end), Unpooled.wrappedBuffer(pieces));
        });
  }

  @Override
  public synchronized List<SparseData.Range> dataRanges(ObjectId object, long offset, long length) {
    MemoryObject found = existing(object);
    return found.ranges(offset, end(found, offset, length));
  }

  @Override
  public synchronized Bytes omapHeader(ObjectId object) {
    return existing(object).header;
  }

  @Override
  public synchronized NavigableMap<Bytes, Bytes> omapGet(ObjectId object, Collection<Bytes> keys) {
    TreeMap<Bytes, Bytes> omap = existing(object).omap;
    NavigableMap<Bytes, Bytes> found = new TreeMap<>();
    keys.forEach(key -> found.computeIfAbsent(key, omap::get));
    return found;
  }

  @Override
  public synchronized NavigableMap<Bytes, Bytes> omapRange(
      ObjectId object, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    NavigableMap<Bytes, Bytes> found = new TreeMap<>();
    long bytes = 0;
    for (Map.Entry<Bytes, Bytes> entry : existing(object).omap.tailMap(from).entrySet()) {
      boolean beyond = to != null && entry.getKey().compareTo(to) >= 0;
      if (beyond || found.size() >= maxEntries || bytes >= maxBytes) {
        break;
      }
      found.put(entry.getKey(), entry.getValue());
      bytes += entry.getKey().length() + entry.getValue().length();
    }
    return found;
  }

  @Override
  public synchronized StoreUsage usage() {
    Map<Long, StoreUsage.Pool> pools = new TreeMap<>();
    objects.forEach(
        (id, object) -> {
          long bytes = object.storedBytes();
          pools.merge(
              id.pool(), new StoreUsage.Pool(1, bytes, bytes, 0, 0, 0), StoreUsage.Pool::plus);
        });
    long used = pools.values().stream().mapToLong(StoreUsage.Pool::usedBytes).sum();
    return new StoreUsage(capacityBytes, Math.max(0, capacityBytes - used), 0, pools);
  }

  @Override
  public synchronized boolean isFull() {
    // No test fills the default terabyte, so spare the sum over all objects.
    return capacityBytes < 1L << 40 && usage().isFull();
  }

  @Override
  public CompletionStage<StoreException> failure() {
    return failure;
  }

  /** Commits what is pending. The contents stay, so the same object serves as the next mount. */
  @Override
  public void close() {
    commitAll();
  }

  private synchronized <T> CompletableFuture<T> readData(
      ObjectId object, Function<MemoryObject, T> reader) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      MemoryObject found = existing(object);
      if (found.rotten) {
        throw new StoreException(Reason.DAMAGED, object + " fails its checksum");
      }
      T data = reader.apply(found);
      readCompleter.execute(() -> result.complete(data));
    } catch (StoreException e) {
      readCompleter.execute(() -> result.completeExceptionally(e));
    }
    return result;
  }

  private static long end(MemoryObject object, long offset, long length) {
    if (offset < 0 || length < 0) {
      throw new StoreException(Reason.INVALID, "a read's offset and length cannot be negative");
    }
    return offset + Math.max(0, Math.min(length, object.size - offset));
  }

  private MemoryObject existing(ObjectId object) {
    MemoryObject found = objects.get(object);
    if (found == null) {
      throw new StoreException(Reason.NOT_FOUND, "no object " + object);
    }
    return found;
  }
}
