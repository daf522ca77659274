package io.lazuli.osd.classes.rbd;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.EXDEV;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The links between a clone and its parent. Clone format 2 lists the children in the parent's
 * header, and format 1 in one object of the children's pool.
 */
final class CloneMethods {
  private static final Table<SortedSet<Child>> CHILDREN =
      new Table<>(
          "snap_children_",
          in -> new TreeSet<>(in.list(Child::decode)),
          (out, children) -> out.list(children, Child::encode));

  private record Child(long pool, ByteString imageId, ByteString namespace)
      implements Comparable<Child> {
    private static final Comparator<Child> ORDER =
        Comparator.comparingLong(Child::pool)
            .thenComparing(Child::namespace)
            .thenComparing(Child::imageId);

    static Child decode(Decoder in) {
      return in.versioned(
          "child image",
          2,
          (body, version) ->
              new Child(
                  body.u64(),
                  body.byteString(),
                  version >= 2 ? body.byteString() : ByteString.EMPTY));
    }

    static void encode(Encoder out, Child child) {
      out.versioned(
          2, 1, body -> body.u64(child.pool).byteString(child.imageId).byteString(child.namespace));
    }

    @Override
    public int compareTo(Child other) {
      return ORDER.compare(this, other);
    }
  }

  private CloneMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading(
            "parent_get", (object, in, out) -> out.versioned(1, 1, source(object)::encodeFields)),
        reading(
            "parent_overlap_get",
            (object, in, out) -> out.optional(overlap(object, in.u64()), Encoder::u64)),
        updating(
            "parent_attach",
            (object, in, out) ->
                attachParent(
                    object,
                    in.versioned("parent", 1, (body, version) -> Parent.Source.decodeFields(body)),
                    in.u64(),
                    in.hasRemaining() && in.bool())),
        updating("parent_detach", (object, in, out) -> detachParent(object)),
        updating(
            "child_attach",
            (object, in, out) ->
                attachChild(object, Header.snapshot(object, in.u64()), Child.decode(in))),
        updating(
            "child_detach",
            (object, in, out) ->
                detachChild(object, Header.snapshot(object, in.u64()), Child.decode(in))),
        reading(
            "children_list",
            (object, in, out) -> out.list(CHILDREN.at(in.u64()).get(object), Child::encode)),
        reading(
            "get_parent", (object, in, out) -> getParentWithoutNamespace(object, in.u64(), out)),
        updating(
            "set_parent",
            (object, in, out) ->
                attachParent(
                    object,
                    new Parent.Source(in.u64(), ByteString.EMPTY, in.byteString(), in.u64()),
                    in.u64(),
                    false)),
        updating("remove_parent", (object, in, out) -> detachParentWithoutNamespace(object)),
        updating("add_child", (object, in, out) -> add(object, poolChildren(in), in.byteString())),
        updating(
            "remove_child", (object, in, out) -> remove(object, poolChildren(in), in.byteString())),
        reading(
            "get_children",
            (object, in, out) -> out.list(poolChildren(in).get(object), Encoder::byteString)));
  }

  private static Parent.Source source(MethodContext object) {
    return Header.PARENT.find(object).map(Parent::source).orElse(Parent.Source.NONE);
  }

  private static Optional<Long> overlap(MethodContext object, long snap) {
    if (!Header.has(object, Header.LAYERING)) {
      return Optional.empty();
    }
    return snap == HEAD
        ? Header.PARENT.find(object).flatMap(Parent::overlap)
        : Header.snapshot(object, snap).parentOverlap;
  }

  private static void attachParent(
      MethodContext object, Parent.Source source, long overlap, boolean replace) {
    Header.require(object, Header.LAYERING);
    Refusal.unless(source.isComplete() && overlap != 0, EINVAL);
    boolean isFree =
        Header.PARENT
            .find(object)
            .map(old -> old.overlap().isEmpty() && old.source().equals(source))
            .orElse(true);
    Refusal.unless(isFree || replace, EEXIST);
    long size = Header.SIZE.get(object);
    Header.PARENT.set(
        object,
        new Parent(source, Optional.of(Long.compareUnsigned(overlap, size) < 0 ? overlap : size)));
  }

  private static void detachParent(MethodContext object) {
    Header.require(object, Header.LAYERING);
    Parent parent = Header.PARENT.get(object);
    Refusal.unless(parent.overlap().isPresent(), ENOENT);
    Header.PARENT.set(object, new Parent(parent.source(), Optional.empty()));
    if (Header.has(object, Header.DEEP_FLATTEN)) {
      for (Snapshot snapshot : Header.SNAPSHOTS.values(object)) {
        snapshot.parentOverlap = Optional.empty();
        snapshot.save(object);
      }
    }
    Header.dropWhatIsUnused(object);
  }

  private static void attachChild(MethodContext object, Snapshot snapshot, Child child) {
    Refusal.unless(!snapshot.isInTrash(), ENOENT);
    snapshot.childCount = add(object, CHILDREN.at(snapshot.id), child);
    snapshot.save(object);
    Header.setOperationFeatures(object, Header.CLONE_PARENT, Header.CLONE_PARENT);
  }

  private static void detachChild(MethodContext object, Snapshot snapshot, Child child) {
    snapshot.childCount = remove(object, CHILDREN.at(snapshot.id), child);
    snapshot.save(object);
    Header.dropWhatIsUnused(object);
  }

  private static void getParentWithoutNamespace(MethodContext object, long snap, Encoder out) {
    Refusal.unless(source(object).namespace().isEmpty(), EXDEV);
    Optional<Long> overlap = overlap(object, snap);
    Parent.Source source =
        overlap.isPresent() || snap == HEAD ? source(object) : Parent.Source.NONE;
    out.u64(source.pool())
        .byteString(source.imageId())
        .u64(source.snapshotId())
        .u64(overlap.orElse(0L));
  }

  private static void detachParentWithoutNamespace(MethodContext object) {
    Refusal.unless(source(object).namespace().isEmpty(), EXDEV);
    detachParent(object);
  }

  /** The entry for one parent in a pool's list of children, whose key is the encoded parent. */
  private static Key<SortedSet<ByteString>> poolChildren(Decoder in) {
    return new Key<>(
        Stored.encode(key -> key.u64(in.u64()).byteString(in.byteString()).u64(in.u64())),
        stored -> new TreeSet<>(stored.list(Decoder::byteString)),
        (out, ids) -> out.list(ids, Encoder::byteString));
  }

  /** Returns the new size of the set. */
  private static <T> int add(MethodContext object, Key<SortedSet<T>> key, T member) {
    SortedSet<T> members = key.find(object).orElseGet(TreeSet::new);
    Refusal.unless(members.add(member), EEXIST);
    key.set(object, members);
    return members.size();
  }

  /** Returns the new size of the set. */
  private static <T> int remove(MethodContext object, Key<SortedSet<T>> key, T member) {
    SortedSet<T> members = key.get(object);
    Refusal.unless(members.remove(member), ENOENT);
    if (members.isEmpty()) {
      key.remove(object);
    } else {
      key.set(object, members);
    }
    return members.size();
  }
}
