package io.lazuli.osd.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Steps as a client builds them. */
final class Ops {
  static final OsdOp[] EVERYTHING = {
    read(0, 0),
    OsdOp.of(OpCode.GET_XATTRS),
    OsdOp.of(OpCode.OMAP_GET_HEADER),
    omapPage("", 1000, ""),
    omapGet("")
  };

  private Ops() {}

  static OsdOp step(OpCode code, OpArguments arguments, Consumer<Encoder> input) {
    return OsdOp.of(code, arguments, Unpooled.wrappedBuffer(Encoder.toBytes(input)));
  }

  static OsdOp step(OpCode code, Consumer<Encoder> input) {
    return step(code, OpArguments.NONE, input);
  }

  static OsdOp extent(OpCode code, long offset, long length) {
    return OsdOp.of(code, OpArguments.extent(offset, length));
  }

  static OsdOp read(long offset, long length) {
    return extent(OpCode.READ, offset, length);
  }

  static OsdOp data(OpCode code, long offset, byte[] data) {
    return step(code, OpArguments.extent(offset, data.length), out -> out.raw(data));
  }

  static OsdOp write(long offset, String text) {
    return data(OpCode.WRITE, offset, text.getBytes(UTF_8));
  }

  static OsdOp xattr(OpCode code, String name, byte[] value) {
    return step(
        code,
        OpArguments.xattr(name.length(), value.length),
        out -> out.raw(name.getBytes(UTF_8)).raw(value));
  }

  static OsdOp omapSet(String key, byte[] value) {
    return step(OpCode.OMAP_SET_VALUES, out -> out.u32(1).string(key).bytes(value));
  }

  static OsdOp omapGet(String key) {
    return step(OpCode.OMAP_GET_VALUES_BY_KEYS, out -> out.u32(1).string(key));
  }

  static OsdOp omapPage(String after, long limit, String prefix) {
    return step(OpCode.OMAP_GET_VALUES, out -> out.string(after).u64(limit).string(prefix));
  }

  static OsdOp call(String className, String method, byte[] input) {
    return step(
        OpCode.CALL,
        OpArguments.call(className.length(), method.length(), input.length),
        out -> out.raw((className + method).getBytes(UTF_8)).raw(input));
  }

  static OsdOp rollBack(long snapshot) {
    return OsdOp.of(OpCode.ROLLBACK, OpArguments.rollback(snapshot));
  }

  static OsdOp copyFrom(String source, long snapshot, long version) {
    return step(
        OpCode.COPY_FROM,
        OpArguments.copyFrom(snapshot, version, 0, 0),
        out -> ObjectLocator.of(1).encode(out.string(source)));
  }

  static OsdOp randomWrite(Random random) {
    return switch (random.nextInt(16)) {
      case 0 -> data(OpCode.WRITE_FULL, 0, bytes(random));
      case 1 -> data(OpCode.APPEND, 0, bytes(random));
      case 2 -> extent(OpCode.TRUNCATE, random.nextInt(200), 0);
      case 3 -> extent(OpCode.ZERO, random.nextInt(200), random.nextInt(50));
      case 4 -> OsdOp.of(random.nextInt(3) == 0 ? OpCode.DELETE : OpCode.CREATE);
      case 5 -> xattr(OpCode.SET_XATTR, key(random), bytes(random));
      case 6 -> xattr(OpCode.REMOVE_XATTR, key(random), new byte[0]);
      case 7, 8, 9 -> omapSet(key(random), bytes(random));
      case 10 -> step(OpCode.OMAP_REMOVE_KEYS, out -> out.u32(1).string(key(random)));
      case 11 -> step(OpCode.OMAP_REMOVE_RANGE, out -> out.string(key(random)).string(key(random)));
      case 12 ->
          random.nextInt(3) == 0
              ? OsdOp.of(OpCode.OMAP_CLEAR)
              : step(OpCode.OMAP_SET_HEADER, out -> out.raw(bytes(random)));
      default -> data(OpCode.WRITE, random.nextInt(200), bytes(random));
    };
  }

  static OsdOp randomRead(Random random) {
    return switch (random.nextInt(7)) {
      case 0 -> OsdOp.of(OpCode.GET_XATTRS);
      case 1 -> OsdOp.of(OpCode.OMAP_GET_HEADER);
      case 2 -> omapGet(key(random));
      case 3, 4 -> omapPage(key(random), random.nextInt(6), random.nextBoolean() ? "" : "b");
      default -> read(random.nextInt(200), random.nextInt(100));
    };
  }

  static byte[] bytes(Random random) {
    byte[] bytes = new byte[random.nextInt(40)];
    random.nextBytes(bytes);
    return bytes;
  }

  private static String key(Random random) {
    return List.of("", "a", "a\0", "ab", "b", "ba", "bb", "c", "d").get(random.nextInt(9));
  }
}
