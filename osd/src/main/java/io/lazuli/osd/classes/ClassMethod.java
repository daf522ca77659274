package io.lazuli.osd.classes;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.ErrnoException;

/**
 * A method of an object class, with what it may do. Capabilities are checked against that, and a
 * method that does more fails with {@code EIO}.
 */
public record ClassMethod(String name, boolean reads, boolean writes, Body body) {
  /**
   * The code of a method. It may run several times for one call, and must have no effect except
   * through the object. Whatever it throws undoes its changes: an {@link ErrnoException} gives the
   * client that error, input that cannot be decoded {@code EINVAL}, and anything else {@code EIO}.
   */
  @FunctionalInterface
  public interface Body {
    void run(MethodContext object, Decoder in, Encoder out);
  }

  public static ClassMethod reading(String name, Body body) {
    return new ClassMethod(name, true, false, body);
  }

  public static ClassMethod writing(String name, Body body) {
    return new ClassMethod(name, false, true, body);
  }

  public static ClassMethod updating(String name, Body body) {
    return new ClassMethod(name, true, true, body);
  }
}
