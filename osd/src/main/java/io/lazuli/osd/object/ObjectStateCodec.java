package io.lazuli.osd.object;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityType;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The stored form of {@link ObjectState}: about 20 bytes without clones and watchers. */
final class ObjectStateCodec {
  private static final int VERSION = 1;
  private static final int WHITEOUT = 1;
  private static final int HAS_SNAP_SET = 2;
  private static final int HAS_WATCHERS = 4;

  private ObjectStateCodec() {}

  static Bytes encode(ObjectState state) {
    boolean hasSnapSet = state.snapSet().sequence() != 0;
    boolean hasWatchers = !state.watchers().isEmpty();
    Encoder out = new Encoder(32).u8(VERSION);
    out.u8(
        (state.whiteout() ? WHITEOUT : 0)
            | (hasSnapSet ? HAS_SNAP_SET : 0)
            | (hasWatchers ? HAS_WATCHERS : 0));
    out.varint(state.size()).varint(state.version().epoch()).varint(state.version().counter());
    out.signed(state.version().counter() - state.userVersion());
    Instant mtime = state.mtime();
    out.u32((int) mtime.getEpochSecond()).u32(mtime.getNano());
    if (hasSnapSet) {
      out.varint(state.snapSet().sequence()).varint(state.snapSet().clones().size());
      state.snapSet().clones().forEach(clone -> encodeClone(out, clone));
    }
    if (hasWatchers) {
      out.varint(state.watchers().size());
      state.watchers().forEach(watcher -> encodeWatcher(out, watcher));
    }
    return Bytes.wrap(out.finish());
  }

  static ObjectState decode(Bytes encoded) {
    try {
      Decoder in = new Decoder("object state", encoded.array()).version(VERSION);
      int flags = in.u8();
      long size = in.varint();
      WriteVersion version = new WriteVersion((int) in.varint(), in.varint());
      long userVersion = version.counter() - in.signed();
      Instant mtime = Instant.ofEpochSecond(Integer.toUnsignedLong(in.u32()), in.u32());
      SnapSet snapSet =
          (flags & HAS_SNAP_SET) == 0
              ? SnapSet.EMPTY
              : new SnapSet(in.varint(), list(in, ObjectStateCodec::decodeClone));
      List<Watcher> watchers =
          (flags & HAS_WATCHERS) == 0 ? List.of() : list(in, ObjectStateCodec::decodeWatcher);
      in.end();
      return new ObjectState(
          size, version, userVersion, mtime, (flags & WHITEOUT) != 0, snapSet, watchers);
    } catch (DecodeException | io.lazuli.protocol.encoding.DecodeException e) {
      throw new StoreException(StoreException.Reason.DAMAGED, "unreadable " + e.getMessage(), e);
    }
  }

  private static void encodeClone(Encoder out, SnapSet.Clone clone) {
    out.varint(clone.id()).varint(clone.size()).varint(clone.snapshots().size());
    clone.snapshots().forEach(out::varint);
    out.varint(clone.overlap().runs().size());
    long previousEnd = 0;
    for (Range run : clone.overlap().runs()) {
      out.varint(run.offset() - previousEnd).varint(run.length());
      previousEnd = run.end();
    }
  }

  private static SnapSet.Clone decodeClone(Decoder in) {
    long id = in.varint();
    long size = in.varint();
    List<Long> snapshots = list(in, Decoder::varint);
    List<Range> runs = new ArrayList<>();
    long previousEnd = 0;
    for (int left = in.count(); left > 0; left--) {
      Range run = new Range(previousEnd + in.varint(), in.varint());
      runs.add(run);
      previousEnd = run.end();
    }
    return new SnapSet.Clone(id, snapshots, size, new Ranges(runs));
  }

  private static void encodeWatcher(Encoder out, Watcher watcher) {
    out.u8(watcher.client().type().code()).varint(watcher.client().number());
    out.u64(watcher.cookie()).u32(watcher.timeoutSeconds());
    out.bytes(io.lazuli.protocol.encoding.Encoder.toBytes(watcher.address()::encode));
  }

  private static Watcher decodeWatcher(Decoder in) {
    return new Watcher(
        new EntityId(EntityType.ofCode(in.u8()), in.varint()),
        in.u64(),
        in.u32(),
        EntityAddress.decode(io.lazuli.protocol.encoding.Decoder.of(in.bytes(), "watcher")));
  }

  private static <T> List<T> list(Decoder in, Function<Decoder, T> item) {
    List<T> items = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      items.add(item.apply(in));
    }
    return items;
  }
}
