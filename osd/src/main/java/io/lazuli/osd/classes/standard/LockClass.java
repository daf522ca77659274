package io.lazuli.osd.classes.standard;

import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;

/** Named advisory locks on an object, exclusive or shared, with an optional expiry. */
public final class LockClass implements ObjectClass {
  private static final int MAY_RENEW = 1;
  private static final int MUST_RENEW = 2;

  /** The lock that a caller asks for, or says that it holds. */
  private record Claim(ByteString name, int type, Lock.Holder holder, ByteString tag) {
    static Claim decode(MethodContext object, Decoder in) {
      Claim claim =
          new Claim(
              Request.open(in).byteString(),
              in.u8(),
              new Lock.Holder(object.caller(), in.byteString()),
              in.byteString());
      Refusal.unless(
          claim.type >= Lock.EXCLUSIVE && claim.type <= Lock.EPHEMERAL && !claim.name.isEmpty(),
          EINVAL);
      return claim;
    }

    /** Returns the lock, if the claim to hold it is true. */
    Lock verify(MethodContext object) {
      Lock lock = Lock.load(object, name);
      Refusal.unless(
          lock.type() == type && lock.tag().equals(tag) && lock.holders().containsKey(holder),
          EBUSY);
      return lock;
    }
  }

  public LockClass() {}

  @Override
  public String name() {
    return "lock";
  }

  @Override
  public List<ClassMethod> methods() {
    return List.of(
        ClassMethod.updating(
            "lock",
            (object, in, out) ->
                acquire(object, Claim.decode(object, in), in.byteString(), in.duration(), in.u8())),
        ClassMethod.updating(
            "unlock",
            (object, in, out) ->
                release(
                    object,
                    Request.open(in).byteString(),
                    new Lock.Holder(object.caller(), in.byteString()))),
        ClassMethod.updating(
            "break_lock",
            (object, in, out) ->
                release(
                    object,
                    Request.open(in).byteString(),
                    new Lock.Holder(EntityId.decode(in), in.byteString()))),
        ClassMethod.reading(
            "get_info",
            (object, in, out) -> Lock.load(object, Request.open(in).byteString()).encode(out)),
        ClassMethod.reading("list_locks", (object, in, out) -> list(object, out)),
        ClassMethod.reading(
            "assert_locked", (object, in, out) -> Claim.decode(object, in).verify(object)),
        ClassMethod.updating(
            "set_cookie",
            (object, in, out) -> changeCookie(object, Claim.decode(object, in), in.byteString())));
  }

  private static void acquire(
      MethodContext object, Claim claim, ByteString description, Duration duration, int flags) {
    boolean mayRenew = (flags & MAY_RENEW) != 0;
    boolean mustRenew = (flags & MUST_RENEW) != 0;
    Refusal.unless(!(mayRenew && mustRenew), EINVAL);
    Lock lock = object.exists() ? Lock.load(object, claim.name) : Lock.unheld();
    SortedMap<Lock.Holder, Lock.Hold> holders = lock.holders();
    if (holders.isEmpty() && lock.type() == Lock.EPHEMERAL) {
      object.remove();
    }
    Refusal.unless(holders.isEmpty() || lock.tag().equals(claim.tag), EBUSY);
    if (holders.remove(claim.holder) != null) {
      Refusal.unless(mayRenew || mustRenew, EEXIST);
    } else {
      Refusal.unless(!mustRenew, ENOENT);
    }
    Refusal.unless(
        holders.isEmpty() || (claim.type == Lock.SHARED && lock.type() == Lock.SHARED), EBUSY);
    Instant expiry = duration.isZero() ? Instant.EPOCH : object.now().plus(duration);
    // Clients compare this address with a watcher's in its legacy form.
    EntityAddress address = object.callerAddress().withKind(EntityAddress.Kind.LEGACY);
    holders.put(claim.holder, new Lock.Hold(expiry, address, description));
    new Lock(holders, claim.type, claim.tag).save(object, claim.name);
  }

  private static void release(MethodContext object, ByteString name, Lock.Holder holder) {
    Lock lock = Lock.load(object, name);
    Refusal.unless(lock.holders().remove(holder) != null, ENOENT);
    if (lock.type() == Lock.EPHEMERAL) {
      object.remove();
    } else {
      lock.save(object, name);
    }
  }

  private static void changeCookie(MethodContext object, Claim claim, ByteString cookie) {
    Lock lock = claim.verify(object);
    Lock.Holder renamed = new Lock.Holder(object.caller(), cookie);
    Refusal.unless(!lock.holders().containsKey(renamed), EBUSY);
    lock.holders().put(renamed, lock.holders().remove(claim.holder));
    lock.save(object, claim.name);
  }

  private static void list(MethodContext object, Encoder out) {
    List<byte[]> names =
        object.xattrs().keySet().stream()
            .filter(xattr -> xattr.startsWith(Lock.XATTR_PREFIX))
            .map(
                xattr ->
                    Arrays.copyOfRange(xattr.array(), Lock.XATTR_PREFIX.length(), xattr.length()))
            .toList();
    out.versioned(1, 1, reply -> reply.list(names, Encoder::bytes));
  }
}
