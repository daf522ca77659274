package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.StoredObject;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What it takes to undo one write, the same for every shard. It holds metadata only: replaced data
 * stays where it is on the device, referred to by a generation of its object.
 *
 * @param newClones to be removed
 * @param keptWhole the clones and head, by snapshot, whose generation replaces them as a whole
 * @param oldSize the head's logical size. This and the rest apply if the head is not kept whole
 * @param rows what the shards that were written keep in the head's generation
 * @param attributes the old value of each that changed, if it had one
 * @param omap the same for the omap's entries
 */
record UndoRecord(
    List<Long> newClones,
    List<Long> keptWhole,
    long oldSize,
    Ranges rows,
    Map<Bytes, Optional<Bytes>> attributes,
    Map<Bytes, Optional<Bytes>> omap) {
  private static final int FORMAT = 1;

  /** Of a write that creates its object, which is simply removed again. */
  static final UndoRecord CREATION =
      new UndoRecord(List.of(), List.of(), 0, Ranges.NONE, Map.of(), Map.of());

  /** Reads the old metadata from the primary's shard, where the head is {@code local}. */
  static UndoRecord of(Edit edit, Ranges replacedRows, ObjectStore store, ObjectId local) {
    if (edit.createsObject()) {
      return CREATION;
    }
    List<Long> keptWhole = changedClones(edit);
    Set<Bytes> names = new TreeSet<>(Set.of(ObjectState.ATTRIBUTE));
    Set<Bytes> keys = new TreeSet<>();
    boolean isWhole = edit.replacesHead();
    for (Change change : edit.headChanges()) {
      if (change instanceof Change.Xattr xattr) {
        names.add(StoredObject.attributeOf(xattr.name()));
      } else if (change instanceof Change.OmapEntry entry) {
        keys.add(entry.key());
      } else {
        // The rest of the omap's changes may touch any number of keys.
        isWhole |= !(change instanceof Change.SetState || change instanceof Change.Hint);
      }
    }
    if (isWhole) {
      keptWhole.add(ObjectId.HEAD);
      return new UndoRecord(edit.newClones(), keptWhole, 0, Ranges.NONE, Map.of(), Map.of());
    }
    Map<Bytes, Bytes> attributes = requireNonNull(store.stat(local)).attributes();
    return new UndoRecord(
        edit.newClones(),
        keptWhole,
        edit.oldSize(),
        replacedRows,
        oldValues(local, names, attributes::get),
        oldValues(local, keys, key -> store.omapGet(local, List.of(key)).get(key)));
  }

  static UndoRecord decode(Bytes encoded) {
    Decoder in = new Decoder("an undo record", encoded.array()).version(FORMAT);
    return new UndoRecord(
        Fields.list(in, Decoder::signed),
        Fields.list(in, Decoder::signed),
        in.varint(),
        new Ranges(Fields.list(in, run -> new Range(run.varint(), run.varint()))),
        Fields.map(in, Fields::bytes, UndoRecord::decodeValue),
        Fields.map(in, Fields::bytes, UndoRecord::decodeValue));
  }

  Bytes encode() {
    Encoder out = new Encoder(96).u8(FORMAT);
    Fields.put(out, newClones, (snapshot, to) -> to.signed(snapshot));
    Fields.put(out, keptWhole, (snapshot, to) -> to.signed(snapshot));
    Fields.put(
        out.varint(oldSize),
        rows.runs(),
        (run, to) -> to.varint(run.offset()).varint(run.length()));
    Fields.put(out, attributes, Fields::put, UndoRecord::encodeValue);
    Fields.put(out, omap, Fields::put, UndoRecord::encodeValue);
    return Bytes.wrap(out.finish());
  }

  boolean keepsHeadWhole() {
    return keptWhole.contains(ObjectId.HEAD);
  }

  /** The rows that a shard keeps if it was written. */
  List<Range> rowsOn(Layout layout, int shard) {
    return rows.intersect(Ranges.of(0, layout.rowsBelow(shard, oldSize))).runs();
  }

  private static List<Long> changedClones(Edit edit) {
    Set<Long> clones = new LinkedHashSet<>();
    for (Change change : edit.cloneChanges()) {
      if (change instanceof Change.Remove remove) {
        clones.add(remove.snap());
      } else if (change instanceof Change.SetState state) {
        clones.add(state.snap());
      }
    }
    edit.newClones().forEach(clones::remove);
    return new ArrayList<>(clones);
  }

  /** One by one, since a few short keys may stand for more than the heap holds. */
  private static Map<Bytes, Optional<Bytes>> oldValues(
      ObjectId local, Set<Bytes> keys, Function<Bytes, @Nullable Bytes> stored) {
    Map<Bytes, Optional<Bytes>> values = new TreeMap<>();
    long bytes = 0;
    for (Bytes key : keys) {
      Bytes value = stored.apply(key);
      bytes += value == null ? 0 : value.length();
      if (bytes > Limits.REQUEST_METADATA_BYTES) {
        throw new StoreException(
            StoreException.Reason.TOO_LARGE,
            local + ": one request replaces too much of its metadata");
      }
      values.put(key, Optional.ofNullable(value));
    }
    return values;
  }

  private static Optional<Bytes> decodeValue(Decoder in) {
    return Fields.flag(in) ? Optional.of(Fields.bytes(in)) : Optional.empty();
  }

  private static void encodeValue(Optional<Bytes> value, Encoder out) {
    Fields.put(out, value.isPresent());
    value.ifPresent(bytes -> Fields.put(out, bytes));
  }
}
