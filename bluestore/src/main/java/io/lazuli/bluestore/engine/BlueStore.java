package io.lazuli.bluestore.engine;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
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
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.cache.Stripe;
import io.lazuli.bluestore.cache.Stripes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.commit.CommitQueue;
import io.lazuli.bluestore.commit.Committer;
import io.lazuli.bluestore.fsck.Fsck;
import io.lazuli.bluestore.fsck.FsckReport;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.kv.Mutation;
import io.lazuli.bluestore.kv.QueuedView;
import io.lazuli.bluestore.metadata.CollectionTable;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Serials;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.bluestore.read.DataReader;
import io.lazuli.bluestore.read.MetadataReader;
import io.lazuli.bluestore.space.Reclaimer;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.bluestore.write.WriteContext;
import io.lazuli.bluestore.write.WritePath;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The engine: object data on the raw device, and metadata in RocksDB on BlueFS. This class only
 * assembles the parts; docs/write-path.md says how they work together.
 *
 * <p>The static methods take over the devices they are given, and close them if they fail.
 */
public final class BlueStore implements ObjectStore {
  private final Mount mount;
  private final boolean writable;
  private final SpacePolicy space;
  private final UsageTable usage;
  private final CommitQueue queue;
  private final Stripes stripes;
  private final Committer committer;
  private final WritePath writes;
  private final MetadataReader metadata;
  private final DataReader data;

  private BlueStore(Mount mount, boolean writable) {
    Database database = mount.database();
    QueuedView view = new QueuedView(database);
    Serials serials = Serials.load(database);
    this.mount = mount;
    this.writable = writable;
    space = mount.space();
    usage = UsageTable.load(database);
    queue = new CommitQueue(view, mount.memory().queueBytes());
    stripes = mount.startCaches(queue::committedSequence);
    Reclaimer reclaimer = new Reclaimer(space, queue::acceptedSequence);
    committer = new Committer(queue, space, reclaimer, usage, serials, this::reclaimIfTight);
    WriteContext context = new WriteContext(stripes, view, space, serials);
    writes =
        new WritePath(
            context, queue, committer, CollectionTable.load(database), mount.fs()::freeBytes);
    metadata = new MetadataReader(view);
    data = new DataReader(space.device(), reclaimer);
  }

  /**
   * Makes an empty store and returns it mounted.
   *
   * @param force whether to erase devices that hold anything
   */
  public static BlueStore format(
      DeviceSet devices, MemoryBudget memory, StoreIdentity identity, boolean force)
      throws IOException {
    return start(Mount.format(devices, memory, identity, force), true);
  }

  /** Mounts a store, however it was left. */
  public static BlueStore open(DeviceSet devices, MemoryBudget memory) throws IOException {
    return start(Mount.open(devices, memory), true);
  }

  /** Mounts a store without writing to its devices. It refuses transactions. */
  public static BlueStore openReadOnly(DeviceSet devices, MemoryBudget memory) throws IOException {
    return start(Mount.open(devices, memory), false);
  }

  /**
   * Checks a store and closes it again.
   *
   * @param deep whether to read all data and metadata and verify their checksums
   * @param repair whether to mend what can be mended; otherwise nothing is written
   */
  public static FsckReport check(
      DeviceSet devices, MemoryBudget memory, boolean deep, boolean repair) throws IOException {
    try (Mount mount = Mount.open(devices, memory)) {
      return mount.closingOnFailure(
          () -> {
            Fsck fsck = mount.check(deep);
            if (repair && mount.space().problems().isEmpty()) {
              fsck.repair();
              mount.startWriting();
            }
            return fsck.report();
          });
    }
  }

  static BlueStore start(Mount mount, boolean writable) throws IOException {
    return mount.closingOnFailure(
        () -> {
          if (writable) {
            mount.startWriting();
          }
          BlueStore store = new BlueStore(mount, writable);
          store.committer.start();
          return store;
        });
  }

  /** Returns the file system under the store, for its label and its figures. */
  public BlueFs fileSystem() {
    return mount.fs();
  }

  /** Returns the memory that the cache of objects' records and data holds. */
  public long objectCacheBytes() {
    return stripes.heldBytes();
  }

  /** Returns the memory that RocksDB's block cache and memtables hold. */
  public long databaseCacheBytes() {
    return locked(
        CollectionId.META.first(ObjectId.Kind.INTERNAL),
        stripe -> mount.database().memory().use().heldBytes());
  }

  /** Returns the space policy of a store on a zoned device, for its zone map and its figures. */
  public Optional<ZonedSpace> zonedSpace() {
    return space instanceof ZonedSpace zoned ? Optional.of(zoned) : Optional.empty();
  }

  @Override
  public void submit(Transaction transaction, Executor executor, CommitListener listener) {
    try (transaction) {
      if (!writable) {
        throw new StoreException(Reason.INVALID, "the store is mounted read-only");
      }
      writes.submit(transaction, executor, listener);
    } catch (DecodeException e) {
      throw damaged(transaction.objects(), e);
    }
  }

  @Override
  public SortedMap<CollectionId, CollectionInfo> collections() {
    return writes.collections().all();
  }

  @Override
  public List<ObjectId> list(CollectionId collection, ObjectId from, int limit) {
    return locked(
        collection.first(from.kind()),
        stripe ->
            metadata.list(collection, writes.collections().get(collection).bits(), from, limit));
  }

  @Override
  public @Nullable ObjectStat stat(ObjectId object) {
    return locked(object, stripe -> MetadataReader.stat(object, stripe)).orElse(null);
  }

  @Override
  public CompletableFuture<ByteBuf> read(ObjectId object, long offset, long length) {
    return reading(object, stripe -> data.read(object, stripe, offset, length, true));
  }

  @Override
  public CompletableFuture<ByteBuf> readUncached(ObjectId object, long offset, long length) {
    return reading(object, stripe -> data.read(object, stripe, offset, length, false));
  }

  @Override
  public CompletableFuture<SparseData> readSparse(ObjectId object, long offset, long length) {
    return reading(object, stripe -> data.readSparse(object, stripe, offset, length));
  }

  @Override
  public List<SparseData.Range> dataRanges(ObjectId object, long offset, long length) {
    return locked(object, stripe -> data.dataRanges(object, stripe, offset, length));
  }

  @Override
  public Bytes omapHeader(ObjectId object) {
    return withOnode(object, metadata::omapHeader);
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapGet(ObjectId object, Collection<Bytes> keys) {
    return withOnode(object, onode -> metadata.omapGet(onode, keys));
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapRange(
      ObjectId object, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    return withOnode(object, onode -> metadata.omapRange(onode, from, to, maxEntries, maxBytes));
  }

  @Override
  public StoreUsage usage() {
    return new StoreUsage(
        space.capacityBytes(), space.availableBytes(), mount.metadataBytes(), usage.snapshot());
  }

  @Override
  public boolean isFull() {
    return new StoreUsage(space.capacityBytes(), space.availableBytes(), 0, Map.of()).isFull();
  }

  @Override
  public CompletionStage<StoreException> failure() {
    return committer.failure();
  }

  @Override
  public void close() {
    committer.close();
    // Calls in progress hold a stripe, and later ones are refused before they reach RocksDB.
    stripes.lock(Stripes.ALL);
    try {
      mount.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      stripes.unlock(Stripes.ALL);
    }
  }

  /** Deleted metadata is worth compacting at once when metadata takes more than is left. */
  private void reclaimIfTight(Batch committed) {
    List<Mutation> deletions = committed.lastingDeletions();
    if (!deletions.isEmpty()
        && space.availableBytes() < space.capacityBytes() / 2
        && space.availableBytes() < mount.metadataBytes()) {
      mount.database().compactAway(deletions);
    }
  }

  private <T> T withOnode(ObjectId object, Function<Onode, T> reader) {
    return locked(object, stripe -> reader.apply(MetadataReader.existing(object, stripe)));
  }

  private <T> CompletableFuture<T> reading(
      ObjectId object, Function<Stripe, CompletableFuture<T>> reader) {
    try {
      return locked(object, reader);
    } catch (StoreException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private <T> T locked(ObjectId object, Function<Stripe, T> reader) {
    long lock = Stripes.setOf(object.hash());
    stripes.lock(lock);
    try {
      queue.checkRunning();
      return reader.apply(stripes.of(object.hash()));
    } catch (DecodeException e) {
      throw damaged(object, e);
    } finally {
      stripes.unlock(lock);
    }
  }

  private static StoreException damaged(Object what, DecodeException cause) {
    return new StoreException(Reason.DAMAGED, what + ": " + cause.getMessage(), cause);
  }
}
