package io.lazuli.bluestore.kv;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.bluefs.rocksdb.RocksDbMount;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.balance.ElasticCache;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** The committed metadata: RocksDB on BlueFS. Any thread may use it until it is closed. */
public final class Database implements Closeable {
  /** A scan that steps over this many dead keys in a row has its range compacted. */
  private static final int TOLERATED_TOMBSTONES = 2048;

  /** Receives the entries of a scan, and returns whether it wants more. */
  @FunctionalInterface
  public interface Visitor {
    boolean visit(Bytes key, Bytes value);
  }

  private final RocksDbMount mount;
  private final Tuning tuning;
  private final RocksDB rocks;
  private final List<ColumnFamilyHandle> handles;
  private final Map<Column, ColumnFamilyHandle> families = new EnumMap<>(Column.class);
  private final Map<Column, Integer> familyIds = new EnumMap<>(Column.class);
  private final WriteOptions synced = new WriteOptions().setSync(true);
  private final Compactor compactor;
  private final boolean compactionHeld;

  private Database(
      RocksDbMount mount,
      Tuning tuning,
      RocksDB rocks,
      List<ColumnFamilyHandle> handles,
      boolean compactionHeld) {
    this.compactionHeld = compactionHeld;
    this.mount = mount;
    this.tuning = tuning;
    this.rocks = rocks;
    this.handles = handles;
    for (Column column : Column.values()) {
      ColumnFamilyHandle handle = handles.get(families.size());
      families.put(column, handle);
      familyIds.put(column, handle.getID());
    }
    compactor = new Compactor(rocks, families);
  }

  /**
   * Opens the database, or creates it. Until BlueFS starts writing it holds new files in memory, so
   * a database whose files are not small compacts nothing before {@link #startCompacting}.
   */
  public static Database open(
      RocksDbMount mount, long memtableBytes, long fileBytes, boolean create) {
    // Switching compaction on rewrites RocksDB's options once for each column, which is slow.
    boolean held = fileBytes > memtableBytes / 4 * 3;
    Tuning tuning = new Tuning(memtableBytes, new BlockCache(memtableBytes, mount::lookupBytes));
    try {
      DBOptions options = tuning.database(create);
      mount.configure(options);
      List<ColumnFamilyDescriptor> descriptors = new ArrayList<>();
      for (Column column : Column.values()) {
        ColumnFamilyOptions family = tuning.column(column).setDisableAutoCompactions(held);
        mount.configure(family);
        descriptors.add(new ColumnFamilyDescriptor(column.familyName().getBytes(US_ASCII), family));
      }
      List<ColumnFamilyHandle> handles = new ArrayList<>();
      RocksDB rocks = RocksDB.open(options, mount.path(), descriptors, handles);
      return new Database(mount, tuning, rocks, handles, held);
    } catch (RocksDBException e) {
      tuning.close();
      throw failed(mount, Reason.DAMAGED, "open", e);
    }
  }

  /** Returns the block cache with the memtables, for sizing while the database is open. */
  public ElasticCache memory() {
    return tuning.cache;
  }

  /** Lets RocksDB compact, which must wait until BlueFS may write to the device. */
  public void startCompacting() {
    try {
      if (compactionHeld) {
        rocks.enableAutoCompaction(handles);
      }
      compactor.start();
    } catch (RocksDBException e) {
      throw failed(mount, Reason.STOPPED, "start compacting", e);
    }
  }

  public @Nullable Bytes get(Column column, Bytes key) {
    try {
      byte[] value = rocks.get(families.get(column), key.array());
      tuning.cache.served(key.length() + (value == null ? 0 : value.length));
      return value == null ? null : Bytes.wrap(value);
    } catch (RocksDBException e) {
      throw failed(mount, Reason.DAMAGED, "read", e);
    }
  }

  /** Visits the entries from {@code from} up to but not including {@code to}, in order. */
  public void scan(Column column, Bytes from, Bytes to, Visitor visitor) {
    Bytes stuckAt = scan(column, from, to, visitor, TOLERATED_TOMBSTONES);
    if (stuckAt != null) {
      scan(column, stuckAt, to, visitor, 0);
      compactor.request(column, stuckAt, to);
    }
  }

  /** Returns the key from which to go on if too many dead keys were in the way, otherwise null. */
  private @Nullable Bytes scan(Column column, Bytes from, Bytes to, Visitor visitor, int maxDead) {
    Bytes last = null;
    try (Slice end = new Slice(to.array());
        ReadOptions options =
            new ReadOptions().setIterateUpperBound(end).setMaxSkippableInternalKeys(maxDead);
        RocksIterator entries = rocks.newIterator(families.get(column), options)) {
      for (entries.seek(from.array()); entries.isValid(); entries.next()) {
        last = Bytes.wrap(entries.key());
        Bytes value = Bytes.wrap(entries.value());
        tuning.cache.served(last.length() + value.length());
        if (!visitor.visit(last, value)) {
          return null;
        }
      }
      entries.status();
      return null;
    } catch (RocksDBException e) {
      if (e.getStatus() != null && e.getStatus().getCode() == Status.Code.Incomplete) {
        return last == null ? from : last.successor();
      }
      throw failed(mount, Reason.DAMAGED, "scan", e);
    }
  }

  /** Applies a batch and makes it durable, with one write and one flush of the device. */
  public synchronized void write(Batch batch) {
    if (batch.mutations().isEmpty()) {
      return;
    }
    try (WriteBatch serialized = new WriteBatch(batch.serialize(familyIds::get))) {
      mount.boundWal(rocks, handles);
      rocks.write(synced, serialized);
    } catch (RocksDBException e) {
      throw failed(mount, Reason.STOPPED, "write", e);
    }
  }

  /** Has deleted keys compacted away soon, for a store that needs their space. */
  public void compactAway(List<Mutation> deletions) {
    for (Mutation next : deletions) {
      boolean isRange = next.type() == Mutation.Type.DELETE_RANGE;
      compactor.request(next.column(), next.key(), isRange ? next.value() : next.key());
    }
  }

  /** Reads every block of every table file and verifies its checksum. */
  public void verifyChecksums() {
    try {
      rocks.verifyChecksum();
    } catch (RocksDBException e) {
      throw failed(mount, Reason.DAMAGED, "verify", e);
    }
  }

  @Override
  public void close() {
    compactor.close();
    handles.forEach(ColumnFamilyHandle::close);
    rocks.close();
    synced.close();
    tuning.close();
  }

  private static StoreException failed(
      RocksDbMount mount, Reason reason, String action, RocksDBException cause) {
    return new StoreException(
        reason, "cannot " + action + " the metadata: " + mount.explain(cause).getMessage(), cause);
  }
}
