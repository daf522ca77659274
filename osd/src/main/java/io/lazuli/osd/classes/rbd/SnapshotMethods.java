package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EDQUOT;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;
import static io.lazuli.protocol.encoding.Errno.ERANGE;
import static io.lazuli.protocol.encoding.Errno.ESTALE;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.random.RandomGenerator;

/** The list of an image's snapshots. Their data is kept by the pool's self-managed snapshots. */
final class SnapshotMethods {
  private static final Key<Long> LIMIT = Key.number("snap_limit");
  private static final long NO_LIMIT = -1;

  private SnapshotMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading("get_snapcontext", SnapshotMethods::getContext),
        reading(
            "snapshot_get", (object, in, out) -> Header.snapshot(object, in.u64()).encodeInfo(out)),
        reading(
            "get_snapshot_name",
            (object, in, out) -> out.byteString(Header.snapshot(object, in.u64()).name)),
        reading(
            "get_snapshot_timestamp",
            (object, in, out) -> out.time(Header.snapshot(object, in.u64()).created)),
        updating("snapshot_add", SnapshotMethods::add),
        updating("snapshot_rename", (object, in, out) -> rename(object, in.u64(), in.byteString())),
        updating(
            "snapshot_remove",
            (object, in, out) -> remove(object, Header.snapshot(object, in.u64()))),
        updating(
            "snapshot_trash_add",
            (object, in, out) -> trash(object, Header.snapshot(object, in.u64()))),
        reading(
            "get_protection_status",
            (object, in, out) -> out.u8(Header.snapshot(object, in.u64()).protection)),
        updating("set_protection_status", (object, in, out) -> protect(object, in.u64(), in.u8())),
        reading(
            "snapshot_get_limit",
            (object, in, out) -> out.u64(LIMIT.find(object).orElse(NO_LIMIT))),
        updating("snapshot_set_limit", (object, in, out) -> setLimit(object, in.u64())));
  }

  private static void getContext(MethodContext object, Decoder in, Encoder out) {
    List<Snapshot> snapshots = new ArrayList<>(Header.SNAPSHOTS.values(object));
    Collections.reverse(snapshots);
    out.u64(Header.SNAP_SEQUENCE.get(object))
        .list(snapshots, (item, snapshot) -> item.u64(snapshot.id));
  }

  private static void add(MethodContext object, Decoder in, Encoder out) {
    ByteString name = in.byteString();
    Snapshot snapshot =
        new Snapshot(
            in.u64(),
            name,
            in.hasRemaining() ? Snapshot.Namespace.decode(in) : Snapshot.Namespace.OF_USER);
    Refusal.unless(
        snapshot.namespace.kind() == Snapshot.Namespace.USER || snapshot.isInTrash(), EOPNOTSUPP);
    Refusal.unless(snapshot.id >= 0, EINVAL);
    Refusal.unless(snapshot.id >= Header.SNAP_SEQUENCE.get(object), ESTALE);
    checkRoomFor(object, snapshot);
    snapshot.imageSize = Header.SIZE.get(object);
    snapshot.flags = Header.FLAGS.find(object).orElse(0L);
    snapshot.created = object.now();
    snapshot.parentOverlap = Header.PARENT.find(object).flatMap(Parent::overlap);
    snapshot.save(object);
    Header.SNAP_SEQUENCE.set(object, snapshot.id);
    if (snapshot.isInTrash()) {
      Header.setOperationFeatures(object, Header.SNAP_TRASH, Header.SNAP_TRASH);
    }
  }

  /** When a name is taken and the limit is reached too, the older snapshot decides the errno. */
  private static void checkRoomFor(MethodContext object, Snapshot added) {
    long limit = LIMIT.find(object).orElse(NO_LIMIT);
    long count = 0;
    for (Snapshot old : Header.SNAPSHOTS.values(object)) {
      Refusal.unless(Long.compareUnsigned(++count, limit) < 0, EDQUOT);
      boolean sameName =
          old.name.equals(added.name) && old.namespace.kind() == added.namespace.kind();
      Refusal.unless(!sameName && old.id != added.id, EEXIST);
    }
  }

  private static void rename(MethodContext object, long id, ByteString name) {
    Refusal.unless(
        Header.SNAPSHOTS.values(object).stream()
            .allMatch(other -> other.isInTrash() || !other.name.equals(name)),
        EEXIST);
    Snapshot snapshot = Header.snapshot(object, id);
    Refusal.unless(!snapshot.isInTrash(), EINVAL);
    snapshot.name = name;
    snapshot.save(object);
  }

  private static void remove(MethodContext object, Snapshot snapshot) {
    Refusal.unless(snapshot.protection == Snapshot.UNPROTECTED && snapshot.childCount == 0, EBUSY);
    Header.SNAPSHOTS.at(snapshot.id).remove(object);
    Header.dropWhatIsUnused(object);
  }

  private static void trash(MethodContext object, Snapshot snapshot) {
    Refusal.unless(snapshot.protection == Snapshot.UNPROTECTED, EBUSY);
    Refusal.unless(!snapshot.isInTrash(), EEXIST);
    RandomGenerator random = object.random();
    snapshot.moveToTrash(ByteString.of(new UUID(random.nextLong(), random.nextLong()).toString()));
    snapshot.save(object);
    Header.setOperationFeatures(object, Header.SNAP_TRASH, Header.SNAP_TRASH);
  }

  private static void protect(MethodContext object, long id, int protection) {
    Header.require(object, Header.LAYERING);
    Refusal.unless(protection <= Snapshot.PROTECTED, EINVAL);
    Snapshot snapshot = Header.snapshot(object, id);
    snapshot.protection = protection;
    snapshot.save(object);
  }

  private static void setLimit(MethodContext object, long limit) {
    object.requireExists();
    if (limit == NO_LIMIT) {
      LIMIT.remove(object);
    } else {
      Refusal.unless(
          Long.compareUnsigned(limit, Header.SNAPSHOTS.values(object).size()) >= 0, ERANGE);
      LIMIT.set(object, limit);
    }
  }
}
