package io.lazuli.osd.classes.rbd;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOEXEC;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Collection;

/** The entries of an image's header object, and the feature bits among them. */
final class Header {
  static final long LAYERING = 1;
  static final long STRIPING = 1 << 1;
  static final long EXCLUSIVE_LOCK = 1 << 2;
  static final long OBJECT_MAP = 1 << 3;
  static final long FAST_DIFF = 1 << 4;
  static final long DEEP_FLATTEN = 1 << 5;
  static final long JOURNALING = 1 << 6;
  static final long DATA_POOL = 1 << 7;

  /** Set while any of the operation features below is. */
  static final long OPERATIONS = 1 << 8;

  static final long MIGRATING = 1 << 9;
  static final long NON_PRIMARY = 1 << 10;
  static final long DIRTY_CACHE = 1 << 11;

  static final long CLONE_PARENT = 1;
  static final long CLONE_CHILD = 1 << 1;
  static final long SNAP_TRASH = 1 << 3;
  static final long ALL_OPERATION_FEATURES = 0xf;

  static final Key<Long> SIZE = Key.number("size");
  static final Key<Integer> ORDER = new Key<>(Bytes.of("order"), Decoder::u8, Encoder::u8);
  static final Key<Long> FEATURES = Key.number("features");
  static final Key<Long> OPERATION_FEATURES = Key.number("op_features");
  static final Key<Long> FLAGS = Key.number("flags");
  static final Key<Long> SNAP_SEQUENCE = Key.number("snap_seq");
  static final Key<Parent> PARENT =
      new Key<>(Bytes.of("parent"), Parent::decode, (out, parent) -> parent.encode(out));
  static final Table<Snapshot> SNAPSHOTS =
      new Table<>("snapshot_", Snapshot::decode, (out, snapshot) -> snapshot.encode(out));

  private Header() {}

  static boolean has(MethodContext object, long feature) {
    return (FEATURES.find(object).orElse(0L) & feature) != 0;
  }

  static void require(MethodContext object, long feature) {
    object.requireExists();
    Refusal.unless(has(object, feature), ENOEXEC);
  }

  /** The bits under the mask from {@code wanted}, and the others from {@code old}. */
  static long merge(long old, long wanted, long mask) {
    return (old & ~mask) | (wanted & mask);
  }

  static void setOperationFeatures(MethodContext object, long wanted, long mask) {
    long features = FEATURES.get(object);
    long old = OPERATION_FEATURES.find(object).orElse(0L);
    long merged = merge(old, wanted, mask);
    if (merged == old) {
      return;
    }
    if (merged == 0) {
      OPERATION_FEATURES.remove(object);
    } else {
      OPERATION_FEATURES.set(object, merged);
    }
    FEATURES.set(object, merge(features, merged == 0 ? 0 : OPERATIONS, OPERATIONS));
  }

  /** A snapshot of the image; the head is not one. */
  static Snapshot snapshot(MethodContext object, long id) {
    Refusal.unless(id != HEAD, EINVAL);
    return SNAPSHOTS.at(id).get(object);
  }

  /**
   * Forgets the parent once neither the head nor a snapshot reads from it, and takes back the
   * operation features that nothing needs any more.
   */
  static void dropWhatIsUnused(MethodContext object) {
    Collection<Snapshot> snapshots = SNAPSHOTS.values(object);
    long unused = 0;
    if (PARENT.find(object).flatMap(Parent::overlap).isEmpty()
        && snapshots.stream().allMatch(snapshot -> snapshot.parentOverlap.isEmpty())) {
      PARENT.remove(object);
      unused |= CLONE_CHILD;
    }
    if (snapshots.stream().noneMatch(Snapshot::isInTrash)) {
      unused |= SNAP_TRASH;
    }
    if (snapshots.stream().allMatch(snapshot -> snapshot.childCount == 0)) {
      unused |= CLONE_PARENT;
    }
    setOperationFeatures(object, 0, unused);
  }
}
