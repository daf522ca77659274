package io.lazuli.bluestore.fsck;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.CollectionTable;
import io.lazuli.bluestore.metadata.ExtentMap;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.metadata.References;
import io.lazuli.bluestore.metadata.Serials;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Walks all objects and works out what the free list, reference counts and usage ought to be. */
final class Census {
  final SparseBits referencedBlocks = new SparseBits();
  final Map<Bytes, Bytes> references = new HashMap<>();
  final Map<Long, UsageTable.Change> usage = new TreeMap<>();
  final SparseBits serialsWithShards = new SparseBits();
  final SparseBits serialsWithOmap = new SparseBits();
  final SparseBits serialsWithShortLivedOmap = new SparseBits();

  /** Keys that name no object. Nothing can reach their records, and they break listings. */
  final List<Bytes> namelessKeys = new ArrayList<>();

  /** The objects whose record or extent map cannot be decoded. */
  final List<ObjectId> undecodable = new ArrayList<>();

  long objects;
  long recordBytes;

  private final SparseBits exclusiveBlocks = new SparseBits();
  private final SparseBits serials = new SparseBits();
  private final Database database;
  private final Findings findings;
  private final CollectionTable collections;
  private final long serialLimit;

  Census(Database database, Findings findings) {
    this.database = database;
    this.findings = findings;
    this.collections = CollectionTable.load(database);
    this.serialLimit = Serials.load(database).limit();
  }

  /** Counts every object, and shows each with its pieces to the visitor. */
  void take(BiConsumer<ObjectId, List<Piece>> visitor) {
    database.scan(
        Column.OBJECTS,
        Keys.OBJECT.first(),
        Keys.OBJECT.end(),
        (key, value) -> {
          ObjectId id = nameOf(key);
          if (id != null) {
            objects++;
            recordBytes += key.length() + value.length();
            try {
              visitor.accept(id, count(id, Onode.decode(value)));
            } catch (DecodeException e) {
              undecodable.add(id);
              findings.add(id + ": " + e.getMessage(), false);
            }
          }
          return true;
        });
  }

  /** False if some object could not be read, so that what seems unused may be that object's. */
  boolean isComplete() {
    return undecodable.isEmpty();
  }

  private @Nullable ObjectId nameOf(Bytes key) {
    try {
      return ObjectKeys.decode(key);
    } catch (DecodeException e) {
      namelessKeys.add(key);
      return null;
    }
  }

  private List<Piece> count(ObjectId id, Onode onode) {
    checkRecord(id, onode);
    UsageTable.Change pool = usage.computeIfAbsent(id.pool(), key -> new UsageTable.Change());
    pool.objects++;
    pool.storedBytes += onode.inline.length();
    pool.inlineBytes += onode.inline.length();
    List<Piece> pieces = new ExtentMap(onode, this::countedShard).slice(0, Integer.MAX_VALUE);
    References counts = new References(id.hash(), (column, key) -> references.get(key));
    for (Piece piece : pieces) {
      if (piece.end() > onode.size) {
        findings.add(id + " has data beyond its size of " + onode.size, false);
      }
      pool.storedBytes += piece.length();
      countBlob(id, onode, piece.blob(), pool, counts);
    }
    counts.save((column, key, value) -> references.compute(key, (same, old) -> value));
    return pieces;
  }

  private @Nullable Bytes countedShard(Column column, Bytes key) {
    Bytes value = database.get(column, key);
    recordBytes += value == null ? 0 : key.length() + value.length();
    return value;
  }

  private void checkRecord(ObjectId id, Onode onode) {
    if (collections.covering(id) == null) {
      findings.add(id + " belongs to no collection", false);
    }
    if (!serials.add(onode.serial) || onode.serial >= serialLimit) {
      findings.add(id + " has serial " + onode.serial + ", which is not its alone", false);
    }
    if (!onode.separateShards.isEmpty()) {
      serialsWithShards.add(onode.serial);
    }
    if (onode.hasOmap) {
      (onode.shortLivedOmap ? serialsWithShortLivedOmap : serialsWithOmap).add(onode.serial);
    }
  }

  private void countBlob(
      ObjectId id, Onode onode, Blob blob, UsageTable.Change pool, References counts) {
    if (blob.isCompressed() && !referencedBlocks.contains(blob.address() >> Block.SHIFT)) {
      pool.compressedBytes += blob.storedBytes();
      pool.compressedOriginalBytes += blob.contentBytes();
    }
    boolean stolen = false;
    for (Extent place : blob.places()) {
      for (long at = place.offset(); at < place.end(); at += Block.BYTES) {
        if (referencedBlocks.add(at >> Block.SHIFT)) {
          pool.allocatedBytes += Block.BYTES;
        } else if (onode.mayShare && !exclusiveBlocks.contains(at >> Block.SHIFT)) {
          counts.add(new Extent(at, Block.BYTES));
        } else {
          stolen = true;
        }
      }
      if (!onode.mayShare) {
        exclusiveBlocks.addBlocks(place);
      }
    }
    if (stolen) {
      findings.add(id + " and another object both claim blocks of " + blob.places(), false);
    }
  }
}
