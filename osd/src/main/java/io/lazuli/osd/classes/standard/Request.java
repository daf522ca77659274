package io.lazuli.osd.classes.standard;

import io.lazuli.protocol.encoding.Decoder;

/** The envelope in which these classes get their arguments. */
final class Request {
  private Request() {}

  /** Steps into the envelope, which is the whole input and so need not be left again. */
  static Decoder open(Decoder in) {
    in.begin("arguments", 1);
    return in;
  }
}
