package io.lazuli.osd.classes.standard;

import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/** Ceph's example class, which client libraries call in their tests. */
public final class HelloClass implements ObjectClass {
  private static final int MAX_NAME_BYTES = 100;
  private static final int MAX_GREETING_BYTES = 1100;
  private static final int EXAMPLE_RESULT = 42;

  public HelloClass() {}

  @Override
  public String name() {
    return "hello";
  }

  @Override
  public List<ClassMethod> methods() {
    return List.of(
        ClassMethod.reading("say_hello", (object, in, out) -> out.raw(greeting(in))),
        ClassMethod.writing("record_hello", (object, in, out) -> record(object, greeting(in))),
        ClassMethod.reading("replay", HelloClass::replay),
        ClassMethod.updating("turn_it_to_11", (object, in, out) -> shout(object, in)),
        ClassMethod.writing("write_return_data", HelloClass::writeAndReturn),
        ClassMethod.writing("writes_dont_return_data", HelloClass::writeAndReturn),
        ClassMethod.writing(
            "write_too_much_return_data", (object, in, out) -> writeAndReturnTooMuch(object, out)),
        // These two declare the opposite of what they do, to show that the OSD refuses that.
        ClassMethod.writing("bad_reader", HelloClass::replay),
        ClassMethod.reading(
            "bad_writer", (object, in, out) -> object.writeFull(in.raw(in.remaining()))));
  }

  private static byte[] greeting(Decoder in) {
    Refusal.unless(in.remaining() <= MAX_NAME_BYTES, EINVAL);
    String name = in.hasRemaining() ? new String(in.raw(in.remaining()), ISO_8859_1) : "world";
    return ("Hello, " + name + "!").getBytes(ISO_8859_1);
  }

  private static void record(MethodContext object, byte[] greeting) {
    Refusal.unless(!object.exists(), EEXIST);
    object.writeFull(greeting);
    sign(object, "said_by");
  }

  private static void replay(MethodContext object, Decoder in, Encoder out) {
    out.raw(object.read(0, MAX_GREETING_BYTES));
  }

  private static void shout(MethodContext object, Decoder in) {
    Refusal.unless(!in.hasRemaining(), EINVAL);
    byte[] text = object.read(0, MAX_GREETING_BYTES);
    for (int i = 0; i < text.length; i++) {
      if (text[i] >= 'a' && text[i] <= 'z') {
        text[i] = (byte) Character.toUpperCase(text[i]);
      }
    }
    object.writeFull(text);
    sign(object, "amplified_by");
  }

  private static void writeAndReturn(MethodContext object, Decoder in, Encoder out) {
    object.setXattr(Bytes.of("foo"), Bytes.of("bar"));
    if (in.hasRemaining()) {
      out.raw("too much input data!".getBytes(UTF_8));
      throw new Refusal(EINVAL);
    }
    out.raw("you might see this".getBytes(UTF_8));
    object.setResult(EXAMPLE_RESULT);
  }

  private static void writeAndReturnTooMuch(MethodContext object, Encoder out) {
    object.setXattr(Bytes.of("foo"), Bytes.of("bar"));
    out.raw("more than a write may return; ".repeat(16).getBytes(UTF_8));
    object.setResult(EXAMPLE_RESULT);
  }

  private static void sign(MethodContext object, String xattr) {
    object.setXattr(Bytes.of(xattr), Bytes.of(object.caller() + " " + object.callerAddress()));
  }
}
