package io.lazuli.bluestore;

import io.netty.buffer.ByteBuf;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Objects with data, attributes and an ordered key-value map (omap), changed by atomic, durable
 * transactions.
 *
 * <p><b>Order.</b> Transactions commit in the order in which {@link #submit} accepted them, across
 * all collections. A crash keeps a prefix of that order, which includes every transaction whose
 * listener was told of its commit.
 *
 * <p><b>What a read sees.</b> Every read, listings included, sees all transactions that {@code
 * submit} has accepted, <em>durable or not</em>, and none accepted after the read call returned. A
 * caller who must not reveal what a crash could take back waits for the commit itself.
 *
 * <p><b>Threads.</b> Any thread may call any method. {@code submit} and the metadata reads work on
 * the caller's thread, and wait for the device when they miss the cache. Futures of data reads are
 * either complete on return or completed on the device's I/O thread, in any order; what is chained
 * to them must not block or call the store, so hand it to an executor.
 *
 * <p><b>Errors</b> are {@link StoreException}s; a data read reports them through its future. Reads
 * of an object that does not exist give {@code NOT_FOUND}, except {@link #stat}.
 */
public interface ObjectStore extends AutoCloseable {
  /** The greatest size of an object, holes included. */
  long MAX_OBJECT_BYTES = 1L << 30;

  /** The greatest length of a name, namespace, locator key, attribute name or omap key. */
  int MAX_KEY_BYTES = 64 << 10;

  /** The greatest length of an attribute's value, an omap value or an omap header. */
  int MAX_VALUE_BYTES = 64 << 20;

  /** Hears what became of a transaction. Exactly one method is called, once. */
  @FunctionalInterface
  interface CommitListener {
    /** The transaction and all before it are durable. */
    void committed();

    /** The store has stopped, and the transaction may or may not be there at the next mount. */
    default void failed(StoreException cause) {}
  }

  /**
   * Applies a transaction and queues it for commit. It either is accepted whole or throws and
   * changes nothing; in both cases the store closes it. An empty one serves as a barrier. The call
   * waits while too much is queued, which never depends on listeners having run.
   *
   * <p>Transactions commit in groups. For each group, every executor is handed one task that calls
   * its listeners in order, so pass the same executor object each time. The executor must not
   * block; with {@code Runnable::run} the listener runs on the commit thread and must not submit.
   *
   * @throws StoreException {@code NO_SPACE} if it adds data or omap keys to a full store; {@code
   *     DAMAGED} if it overwrites part of a damaged block; others as {@link Transaction} says
   */
  void submit(Transaction transaction, Executor executor, CommitListener listener);

  /** Submits a transaction. The future completes on the commit thread once it is durable. */
  default CompletableFuture<Void> commit(Transaction transaction) {
    CompletableFuture<Void> durable = new CompletableFuture<>();
    submit(
        transaction,
        Runnable::run,
        new CommitListener() {
          @Override
          public void committed() {
            durable.complete(null);
          }

          @Override
          public void failed(StoreException cause) {
            durable.completeExceptionally(cause);
          }
        });
    return durable;
  }

  /** Returns a snapshot of all collections. */
  SortedMap<CollectionId, CollectionInfo> collections();

  /**
   * Lists a collection's objects of the same kind as {@code from}, in order, from that id on.
   *
   * @param from inclusive: {@link CollectionId#first}, or the last result's {@link
   *     ObjectId#successor}
   * @param limit the most to return; fewer means that the end was reached
   */
  List<ObjectId> list(CollectionId collection, ObjectId from, int limit);

  /** Returns an object's size and attributes, or null if it does not exist. */
  @Nullable ObjectStat stat(ObjectId object);

  /**
   * Reads and verifies data. Holes read as zeros, and the result is cut short at the object's end.
   * The receiver releases the buffer.
   */
  CompletableFuture<ByteBuf> read(ObjectId object, long offset, long length);

  /** Reads as {@link #read} does, but neither uses nor fills the data cache: for scrubbing. */
  CompletableFuture<ByteBuf> readUncached(ObjectId object, long offset, long length);

  /** Reads as {@link #read} does, leaving out the holes. */
  CompletableFuture<SparseData> readSparse(ObjectId object, long offset, long length);

  /** Returns the ranges that {@link #readSparse} would, without reading data. */
  List<SparseData.Range> dataRanges(ObjectId object, long offset, long length);

  /** Returns the omap's header, which is empty unless set. */
  Bytes omapHeader(ObjectId object);

  /** Returns the entries of those keys that exist. */
  NavigableMap<Bytes, Bytes> omapGet(ObjectId object, Collection<Bytes> keys);

  /**
   * Returns omap entries in key order. It stops at {@code maxEntries}, or after the entry with
   * which keys and values reach {@code maxBytes}.
   *
   * @param from the first key, inclusive; see {@link Bytes#successor}
   * @param to the end, exclusive, or null for none; see {@link Bytes#prefixEnd}
   */
  NavigableMap<Bytes, Bytes> omapRange(
      ObjectId object, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes);

  /** Returns the use of space, without touching the device. */
  StoreUsage usage();

  /** Tells, as cheaply as a check before every write needs, what {@link StoreUsage#isFull} does. */
  boolean isFull();

  /** Completes if the store stops by itself because a write or flush failed. */
  CompletionStage<StoreException> failure();

  /** Commits what is queued, waits for reads in flight, and lets go of the devices. */
  @Override
  void close();
}
