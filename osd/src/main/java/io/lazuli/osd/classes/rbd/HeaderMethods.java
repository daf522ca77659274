package io.lazuli.osd.classes.rbd;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ENOSYS;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** An image's size, layout, features, flags and times. */
final class HeaderMethods {
  private static final long SWITCHABLE =
      Header.EXCLUSIVE_LOCK | Header.OBJECT_MAP | Header.FAST_DIFF | Header.DIRTY_CACHE;
  private static final long SUPPORTED =
      SWITCHABLE
          | Header.LAYERING
          | Header.STRIPING
          | Header.DEEP_FLATTEN
          | Header.DATA_POOL
          | Header.OPERATIONS;
  private static final long OUT_OF_SCOPE =
      Header.JOURNALING | Header.MIGRATING | Header.NON_PRIMARY;
  private static final long NEEDED_TO_READ =
      Header.LAYERING | Header.STRIPING | Header.DATA_POOL | Header.DIRTY_CACHE;
  private static final long NO_POOL = -1;

  private static final Key<ByteString> OBJECT_PREFIX =
      new Key<>(Bytes.of("object_prefix"), Decoder::byteString, Encoder::byteString);
  private static final Key<Long> DATA_POOL_ID = Key.number("data_pool_id");
  private static final Key<Long> STRIPE_UNIT = Key.number("stripe_unit");
  private static final Key<Long> STRIPE_COUNT = Key.number("stripe_count");
  private static final Key<Instant> CREATED = Key.time("create_timestamp");
  private static final Key<Instant> ACCESSED = Key.time("access_timestamp");
  private static final Key<Instant> MODIFIED = Key.time("modify_timestamp");

  private HeaderMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        updating("create", HeaderMethods::create),
        reading("get_all_features", (object, in, out) -> out.u64(SUPPORTED)),
        reading("get_features", HeaderMethods::getFeatures),
        updating("set_features", (object, in, out) -> setFeatures(object, in.u64(), in.u64())),
        reading(
            "op_features_get",
            (object, in, out) -> out.u64(Header.OPERATION_FEATURES.find(object).orElse(0L))),
        updating(
            "op_features_set",
            (object, in, out) -> setOperationFeatures(object, in.u64(), in.u64())),
        reading("get_size", (object, in, out) -> getSize(object, in.u64(), out)),
        updating("set_size", (object, in, out) -> setSize(object, in.u64())),
        reading(
            "get_object_prefix", (object, in, out) -> out.byteString(OBJECT_PREFIX.get(object))),
        reading(
            "get_data_pool",
            (object, in, out) -> out.u64(DATA_POOL_ID.find(object).orElse(NO_POOL))),
        reading("get_stripe_unit_count", HeaderMethods::getStriping),
        updating(
            "set_stripe_unit_count", (object, in, out) -> setStriping(object, in.u64(), in.u64())),
        reading("get_flags", (object, in, out) -> out.u64(flags(object, in.u64()))),
        updating(
            "set_flags",
            (object, in, out) ->
                setFlags(object, in.u64(), in.u64(), in.hasRemaining() ? in.u64() : HEAD)),
        reading("get_create_timestamp", getTime(CREATED)),
        reading("get_access_timestamp", getTime(ACCESSED)),
        reading("get_modify_timestamp", getTime(MODIFIED)),
        updating("set_access_timestamp", setTime(ACCESSED)),
        updating("set_modify_timestamp", setTime(MODIFIED)));
  }

  private static void create(MethodContext object, Decoder in, Encoder out) {
    long size = in.u64();
    int order = in.u8();
    long features = in.u64();
    ByteString prefix = in.byteString();
    long dataPool = in.hasRemaining() ? in.u64() : NO_POOL;
    Refusal.unless((features & OUT_OF_SCOPE) == 0, EOPNOTSUPP);
    Refusal.unless((features & ~SUPPORTED) == 0, ENOSYS);
    Refusal.unless(!prefix.isEmpty(), EINVAL);
    Refusal.unless(!OBJECT_PREFIX.isSet(object), EEXIST);
    Refusal.unless((features & Header.OPERATIONS) == 0, EINVAL);
    Refusal.unless(((features & Header.DATA_POOL) == 0) == (dataPool == NO_POOL), EINVAL);
    Header.SIZE.set(object, size);
    Header.ORDER.set(object, order);
    Header.FEATURES.set(object, features);
    Header.SNAP_SEQUENCE.set(object, 0L);
    OBJECT_PREFIX.set(object, prefix);
    List.of(CREATED, ACCESSED, MODIFIED).forEach(time -> time.set(object, object.now()));
    if (dataPool != NO_POOL) {
      DATA_POOL_ID.set(object, dataPool);
    }
  }

  /** Also returns the features that a client must know in order to use the image as it intends. */
  private static void getFeatures(MethodContext object, Decoder in, Encoder out) {
    in.skip(Long.BYTES); // A snapshot, whose features are those of its image.
    boolean readOnly = in.hasRemaining() && in.bool();
    long features = Header.FEATURES.get(object);
    out.u64(features).u64(readOnly ? features & NEEDED_TO_READ : features);
  }

  private static void setFeatures(MethodContext object, long wanted, long requestedMask) {
    Refusal.unless((requestedMask & (Header.OPERATIONS | Header.MIGRATING)) == 0, EINVAL);
    Refusal.unless((wanted & requestedMask & OUT_OF_SCOPE) == 0, EOPNOTSUPP);
    long mask = requestedMask & SUPPORTED;
    Refusal.unless((wanted & mask & ~SWITCHABLE) == 0, EINVAL);
    Refusal.unless((~wanted & mask & ~(SWITCHABLE | Header.DEEP_FLATTEN)) == 0, EINVAL);
    Header.FEATURES.set(object, Header.merge(Header.FEATURES.get(object), wanted, mask));
  }

  private static void setOperationFeatures(MethodContext object, long wanted, long mask) {
    Refusal.unless((mask & ~Header.ALL_OPERATION_FEATURES) == 0, EINVAL);
    Header.setOperationFeatures(object, wanted, mask);
  }

  private static void getSize(MethodContext object, long snap, Encoder out) {
    long size = snap == HEAD ? Header.SIZE.get(object) : Header.snapshot(object, snap).imageSize;
    out.u8(Header.ORDER.get(object)).u64(size);
  }

  /** What a clone has lost by shrinking must not show through from the parent if it grows again. */
  private static void setSize(MethodContext object, long size) {
    Refusal.unless(Header.SIZE.isSet(object), ENOENT);
    Header.SIZE.set(object, size);
    Header.PARENT
        .find(object)
        .filter(parent -> Long.compareUnsigned(parent.overlap().orElse(0L), size) > 0)
        .ifPresent(
            parent -> Header.PARENT.set(object, new Parent(parent.source(), Optional.of(size))));
  }

  private static void getStriping(MethodContext object, Decoder in, Encoder out) {
    Header.require(object, Header.STRIPING);
    out.u64(STRIPE_UNIT.find(object).orElse(objectBytes(object)))
        .u64(STRIPE_COUNT.find(object).orElse(1L));
  }

  private static void setStriping(MethodContext object, long unit, long count) {
    Refusal.unless(unit > 0 && count != 0, EINVAL);
    Header.require(object, Header.STRIPING);
    Refusal.unless(objectBytes(object) % unit == 0, EINVAL);
    STRIPE_UNIT.set(object, unit);
    STRIPE_COUNT.set(object, count);
  }

  private static long objectBytes(MethodContext object) {
    return 1L << Header.ORDER.get(object);
  }

  private static long flags(MethodContext object, long snap) {
    return snap == HEAD
        ? Header.FLAGS.find(object).orElse(0L)
        : Header.snapshot(object, snap).flags;
  }

  private static void setFlags(MethodContext object, long wanted, long mask, long snap) {
    long flags = Header.merge(flags(object, snap), wanted, mask);
    if (snap == HEAD) {
      Header.FLAGS.set(object, flags);
    } else {
      Snapshot snapshot = Header.snapshot(object, snap);
      snapshot.flags = flags;
      snapshot.save(object);
    }
  }

  private static ClassMethod.Body getTime(Key<Instant> key) {
    return (object, in, out) -> out.time(key.find(object).orElse(Instant.EPOCH));
  }

  private static ClassMethod.Body setTime(Key<Instant> key) {
    return (object, in, out) -> {
      object.requireExists();
      key.set(object, object.now());
    };
  }
}
