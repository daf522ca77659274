package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreUsage.Pool;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** Each pool's usage. The commit thread changes it, at the cost of one key a pool and group. */
public final class UsageTable {
  private static final int VERSION = 1;

  private final Map<Long, Pool> pools = new ConcurrentHashMap<>();

  /** What one transaction changes about one pool. */
  public static final class Change {
    public long objects;
    public long storedBytes;
    public long allocatedBytes;
    public long inlineBytes;
    public long compressedBytes;
    public long compressedOriginalBytes;

    public Pool toPool() {
      return new Pool(
          objects,
          storedBytes,
          allocatedBytes,
          inlineBytes,
          compressedBytes,
          compressedOriginalBytes);
    }

    /** Counts a blob's blocks in, with a sign of 1, or out, with -1. */
    public void count(Blob blob, int sign) {
      allocatedBytes += (long) sign * blob.storedBytes();
      if (blob.isCompressed()) {
        compressedBytes += (long) sign * blob.storedBytes();
        compressedOriginalBytes += (long) sign * blob.contentBytes();
      }
    }
  }

  /** Fails on a record that cannot be decoded. */
  public static UsageTable load(Database database) {
    return load(
        database,
        (key, fault) -> {
          throw new DecodeException(fault.getMessage() + "; lazuli fsck --repair counts it again");
        });
  }

  /** Leaves out the records that cannot be decoded, and tells of each. */
  public static UsageTable load(Database database, BiConsumer<Bytes, DecodeException> onDamage) {
    UsageTable table = new UsageTable();
    database.scan(
        Column.STORE,
        Keys.USAGE.first(),
        Keys.USAGE.end(),
        (key, value) -> {
          try {
            table.pools.put(Keys.USAGE.read(key).u64(), decode(value));
          } catch (DecodeException e) {
            onDamage.accept(key, e);
          }
          return true;
        });
    return table;
  }

  public static Pool decode(Bytes value) {
    Decoder in = new Decoder("a pool's usage", value.array()).version(VERSION);
    Pool pool =
        new Pool(in.varint(), in.varint(), in.varint(), in.varint(), in.varint(), in.varint());
    in.end();
    return pool;
  }

  public Map<Long, Pool> snapshot() {
    return new TreeMap<>(pools);
  }

  public void add(long pool, Pool change, Batch batch) {
    if (!change.equals(Pool.EMPTY)) {
      set(pool, pools.getOrDefault(pool, Pool.EMPTY).plus(change), batch);
    }
  }

  public void set(long pool, Pool usage, Batch batch) {
    if (usage.equals(Pool.EMPTY)) {
      pools.remove(pool);
      batch.delete(Column.STORE, Keys.USAGE.of(pool));
      return;
    }
    pools.put(pool, usage);
    Encoder out = new Encoder(32).u8(VERSION).varint(usage.objects());
    out.varint(usage.storedBytes()).varint(usage.allocatedBytes()).varint(usage.inlineBytes());
    out.varint(usage.compressedBytes()).varint(usage.compressedOriginalBytes());
    batch.put(Column.STORE, Keys.USAGE.of(pool), Bytes.wrap(out.finish()));
  }
}
