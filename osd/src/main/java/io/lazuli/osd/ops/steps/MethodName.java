package io.lazuli.osd.ops.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.OsdOp;

/** The class and method that a call step names. */
public record MethodName(String className, String method) {
  /** Reads the names from the start of the step's input, and leaves the decoder after them. */
  public static MethodName read(OsdOp call, Decoder in) {
    return new MethodName(
        new String(in.raw(call.arguments().classLength()), UTF_8),
        new String(in.raw(call.arguments().methodLength()), UTF_8));
  }

  @Override
  public String toString() {
    return ByteString.printable(className + "." + method);
  }
}
