package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Calls of object classes, and among them those of the {@code lock} class. */
public final class ClassSteps {
  private static final int MAX_NAME_BYTES = 255;
  private static final int EXCLUSIVE = 1;
  private static final int SHARED = 2;
  private static final int MAY_RENEW = 1;

  private ClassSteps() {}

  public static Step<Bytes> call(String className, String method, ByteBuf input, boolean writes) {
    return new Step<>(op(className, method, input), writes, 0, Bytes::copyOf);
  }

  public static Step<Void> lock(LockRequest lock) {
    return changeLock(
        "lock",
        out ->
            out.string(lock.name())
                .u8(typeOf(lock.isExclusive()))
                .string(lock.cookie())
                .string(lock.tag())
                .string(lock.description())
                .duration(lock.duration())
                .u8(lock.renew() ? MAY_RENEW : 0));
  }

  public static Step<Void> unlock(String name, String cookie) {
    return changeLock("unlock", out -> out.string(name).string(cookie));
  }

  public static Step<Void> breakLock(String name, long client, String cookie) {
    return changeLock(
        "break_lock",
        out -> {
          EntityId.client(client).encode(out.string(name));
          out.string(cookie);
        });
  }

  public static Step<Void> assertLocked(String name, boolean exclusive, String cookie, String tag) {
    return Step.of(
        lockOp(
            "assert_locked",
            out -> out.string(name).u8(typeOf(exclusive)).string(cookie).string(tag)));
  }

  public static Step<LockInfo> lockInfo(String name) {
    return Step.decoding(
        lockOp("get_info", out -> out.string(name)),
        in ->
            in.versioned(
                "lock",
                1,
                (body, version) -> {
                  List<LockInfo.Holder> holders = body.list(ClassSteps::holder);
                  return new LockInfo(body.u8() != SHARED, body.string(), holders);
                }));
  }

  public static Step<List<String>> listLocks() {
    return Step.decoding(
        op("lock", "list_locks", Unpooled.EMPTY_BUFFER),
        in -> in.versioned("locks", 1, (body, version) -> body.list(Decoder::string)));
  }

  private static LockInfo.Holder holder(Decoder in) {
    Decoder.Envelope id = in.begin("locker", 1);
    long client = EntityId.decode(in).number();
    String cookie = in.string();
    in.end(id);
    Decoder.Envelope details = in.begin("locker", 1);
    Optional<Instant> expires = Optional.of(in.time()).filter(Instant.EPOCH::isBefore);
    String address = Wire.address(EntityAddress.decode(in));
    String description = in.string();
    in.end(details);
    return new LockInfo.Holder(client, cookie, address, description, expires);
  }

  private static Step<Void> changeLock(String method, Consumer<Encoder> body) {
    return new Step<>(lockOp(method, body), true, 0, null);
  }

  private static OsdOp lockOp(String method, Consumer<Encoder> body) {
    return op("lock", method, Wire.encode(out -> out.versioned(1, 1, body)));
  }

  private static int typeOf(boolean exclusive) {
    return exclusive ? EXCLUSIVE : SHARED;
  }

  private static OsdOp op(String className, String method, ByteBuf input) {
    int classBytes = Bytes.of(className).length();
    int methodBytes = Bytes.of(method).length();
    if (Math.max(classBytes, methodBytes) > MAX_NAME_BYTES) {
      throw new IllegalArgumentException("the name of a class or method has 255 bytes at most");
    }
    return OsdOp.of(
        OpCode.CALL,
        OpArguments.call(classBytes, methodBytes, input.readableBytes()),
        Unpooled.wrappedBuffer(Bytes.of(className + method).asBuffer(), input));
  }
}
