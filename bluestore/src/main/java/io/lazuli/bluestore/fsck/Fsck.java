package io.lazuli.bluestore.fsck;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreUsage.Pool;
import io.lazuli.bluestore.cache.Stripes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.metadata.References;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.bluestore.read.PlannedRead;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.device.Extent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Checks a store that nothing else is using. The objects' records are taken as the truth, and the
 * free list, reference counts and usage, which all follow from them, are compared and mended.
 */
public final class Fsck {
  private static final int MAX_READ_BYTES = 4 << 20;

  private final Database database;
  private final SpacePolicy space;
  private final Stripes stripes;
  private final Findings findings = new Findings();
  private final Census census;
  private final Batch mending = new Batch();
  private final List<Extent> toAllocate = new ArrayList<>();
  private final List<Extent> toFree = new ArrayList<>();
  private long verifiedBytes;
  private boolean repaired;

  /** The stripes must know the deferred writes that have not been replayed. */
  public Fsck(Database database, SpacePolicy space, Stripes stripes) {
    this.database = database;
    this.space = space;
    this.stripes = stripes;
    this.census = new Census(database, findings);
  }

  /** Notes a fault that was found in the layers below. */
  public void note(String description) {
    findings.add(description, false);
  }

  /** Checks all metadata; if {@code deep}, also reads everything and verifies its checksums. */
  public void check(boolean deep) {
    space.problems().forEach(problem -> findings.add(problem, false));
    try {
      if (deep) {
        database.verifyChecksums();
      }
      census.take(deep ? this::verifyData : (object, pieces) -> {});
      space.audit().forEach(this::note);
      checkNames();
      checkFreeList();
      checkReferences();
      checkUsage();
      checkOwners(Column.EXTENTS, Keys.SHARD, census.serialsWithShards);
      checkOwners(Column.OMAP, Keys.OMAP, census.serialsWithOmap);
      checkOwners(Column.SHORT_LIVED, Keys.SHORT_LIVED_OMAP, census.serialsWithShortLivedOmap);
    } catch (StoreException | DecodeException e) {
      findings.add(e.getMessage() + "; the check could not go on", false);
    }
  }

  /** Writes all that {@link #check} found mendable, in one batch. */
  public void repair() throws IOException {
    space.commit(mending, toAllocate, toFree);
    repaired = true;
  }

  public FsckReport report() {
    return findings.report(census, verifiedBytes, repaired);
  }

  private void verifyData(ObjectId object, List<Piece> pieces) {
    for (int first = 0; first < pieces.size(); ) {
      int from = pieces.get(first).offset();
      int end = first + 1;
      while (end < pieces.size() && pieces.get(end).end() - from <= MAX_READ_BYTES) {
        end++;
      }
      List<Piece> some = pieces.subList(first, end);
      try {
        new PlannedRead(object, stripes.of(object.hash()), some, false)
            .runNow(space.device(), from, pieces.get(end - 1).end())
            .release();
        verifiedBytes += some.stream().mapToLong(Piece::length).sum();
      } catch (StoreException e) {
        findings.add(String.valueOf(e.getMessage()), false);
      }
      first = end;
    }
  }

  private void checkNames() {
    for (Bytes key : census.namelessKeys) {
      mend(
          "the key " + HexFormat.of().formatHex(key.array()) + " names no object",
          () -> mending.delete(Column.OBJECTS, key));
    }
  }

  private void checkFreeList() {
    SparseBits allocated = new SparseBits();
    space.forEachAllocated(allocated::addBlocks);
    for (Extent leaked : allocated.blocksNotIn(census.referencedBlocks)) {
      mend(leaked + " is allocated, but no object refers to it", () -> toFree.add(leaked));
    }
    for (Extent lost : census.referencedBlocks.blocksNotIn(allocated)) {
      boolean claimed = space.claim(lost);
      findings.add(lost + " holds an object's data, but is not allocated to data", claimed);
      if (claimed) {
        toAllocate.add(lost);
      }
    }
  }

  private void checkReferences() {
    Map<Bytes, Bytes> unseen = new HashMap<>(census.references);
    database.scan(
        Column.EXTENTS,
        Keys.REFERENCES.first(),
        Keys.REFERENCES.end(),
        (key, stored) -> {
          Bytes right = unseen.remove(key);
          if (right == null) {
            mend(wrongCounts(key), () -> mending.delete(Column.EXTENTS, key));
          } else if (!right.equals(stored)) {
            unseen.put(key, right);
          }
          return true;
        });
    unseen.forEach(
        (key, right) -> mend(wrongCounts(key), () -> mending.put(Column.EXTENTS, key, right)));
  }

  private static String wrongCounts(Bytes key) {
    Decoder in = Keys.REFERENCES.read(key);
    return String.format(
        "the reference counts of objects with hash %08x are wrong in the MiB at 0x%x",
        in.u32(), in.u64() << References.REGION_SHIFT);
  }

  private void checkUsage() {
    UsageTable table =
        UsageTable.load(
            database,
            (key, fault) ->
                mend(String.valueOf(fault.getMessage()), () -> mending.delete(Column.STORE, key)));
    Map<Long, Pool> stored = table.snapshot();
    TreeSet<Long> pools = new TreeSet<>(stored.keySet());
    pools.addAll(census.usage.keySet());
    for (long pool : pools) {
      Pool found = stored.getOrDefault(pool, Pool.EMPTY);
      Pool right = census.usage.getOrDefault(pool, new UsageTable.Change()).toPool();
      if (!found.equals(right)) {
        mend(
            "the usage of pool " + pool + " is stored as " + found + " but is " + right,
            () -> table.set(pool, right, mending));
      }
    }
  }

  /** Checks keys that start with a serial, looking at only the first key of each serial. */
  private void checkOwners(Column column, Keys kind, SparseBits owners) {
    for (Bytes from = kind.first(); ; ) {
      AtomicReference<Bytes> first = new AtomicReference<>();
      database.scan(column, from, kind.end(), (key, value) -> !first.compareAndSet(null, key));
      Bytes key = first.get();
      if (key == null) {
        return;
      }
      long serial = kind.read(key).u64();
      Bytes end = serial == -1 ? kind.end() : kind.of(serial + 1);
      if (!owners.contains(serial)) {
        mend(
            "no object owns the " + kind + " keys of serial " + serial,
            () -> mending.deleteRange(column, key, end));
      }
      from = end;
    }
  }

  private void mend(String description, Runnable action) {
    findings.add(description, census.isComplete());
    if (census.isComplete()) {
      action.run();
    }
  }
}
