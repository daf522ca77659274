package io.lazuli.protocol.message;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** The prefix of many monitor messages. Only its first field, a map's version, means anything. */
public final class ServiceHeader {
  private ServiceHeader() {}

  public static Encoder encode(Encoder out, long version) {
    return out.u64(version).u16(-1).u64(0);
  }

  /** Returns the version. */
  public static long decode(Decoder in) {
    long version = in.u64();
    in.skip(Short.BYTES + Long.BYTES);
    return version;
  }
}
