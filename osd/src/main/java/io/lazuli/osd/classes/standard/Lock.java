package io.lazuli.osd.classes.standard;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import java.time.Instant;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * One advisory lock, as it is stored in an xattr and as {@code get_info} returns it.
 *
 * @param holders may be changed before {@link #save}
 */
record Lock(SortedMap<Holder, Hold> holders, int type, ByteString tag) {
  static final int NONE = 0;
  static final int EXCLUSIVE = 1;
  static final int SHARED = 2;

  /** Exclusive, and the object is removed with the lock. */
  static final int EPHEMERAL = 3;

  static final Bytes XATTR_PREFIX = Bytes.of("lock.");

  record Holder(EntityId client, ByteString cookie) implements Comparable<Holder> {
    @Override
    public int compareTo(Holder other) {
      int order = client.compareTo(other.client);
      return order != 0 ? order : cookie.compareTo(other.cookie);
    }

    static Holder decode(Decoder in) {
      return in.versioned(
          "locker", 1, (body, version) -> new Holder(EntityId.decode(body), body.byteString()));
    }

    static void encode(Encoder out, Holder holder) {
      int mark = out.begin(1, 1);
      holder.client.encode(out);
      out.byteString(holder.cookie).end(mark);
    }
  }

  /** A holder's terms; the start of 1970 as the expiry means never. */
  record Hold(Instant expiry, EntityAddress address, ByteString description) {
    boolean hasExpired(Instant now) {
      return !expiry.equals(Instant.EPOCH) && expiry.isBefore(now);
    }

    static Hold decode(Decoder in) {
      return in.versioned(
          "locker's terms",
          1,
          (body, version) -> new Hold(body.time(), EntityAddress.decode(body), body.byteString()));
    }

    static void encode(Encoder out, Hold hold) {
      int mark = out.begin(1, 1);
      hold.address.encode(out.time(hold.expiry));
      out.byteString(hold.description).end(mark);
    }
  }

  static Lock unheld() {
    return new Lock(new TreeMap<>(), NONE, ByteString.EMPTY);
  }

  /** Reads a lock without its expired holders. The object must exist. */
  static Lock load(MethodContext object, ByteString name) {
    Bytes stored = object.xattr(xattr(name));
    Lock lock = stored == null ? unheld() : Stored.decode(stored, Lock::decode);
    lock.holders.values().removeIf(hold -> hold.hasExpired(object.now()));
    return lock;
  }

  void save(MethodContext object, ByteString name) {
    object.setXattr(xattr(name), Stored.encode(this::encode));
  }

  void encode(Encoder out) {
    out.versioned(
        1, 1, body -> body.map(holders, Holder::encode, Hold::encode).u8(type).byteString(tag));
  }

  private static Lock decode(Decoder in) {
    return in.versioned(
        "lock",
        1,
        (body, version) ->
            new Lock(
                new TreeMap<>(body.map(Holder::decode, Hold::decode)),
                body.u8(),
                body.byteString()));
  }

  private static Bytes xattr(ByteString name) {
    return Stored.encode(out -> out.raw(XATTR_PREFIX.array()).raw(name.array()));
  }
}
