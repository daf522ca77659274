package io.lazuli.s3.catalog;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** A limit on what a bucket or a user stores. A negative number is no limit. */
public record Quota(boolean enabled, long maxBytes, long maxObjects) {
  public static final Quota NONE = new Quota(false, -1, -1);

  public boolean allows(long bytes, long objects) {
    return !enabled
        || ((maxBytes < 0 || bytes <= maxBytes) && (maxObjects < 0 || objects <= maxObjects));
  }

  void encode(Encoder out) {
    out.bool(enabled).u64(maxBytes).u64(maxObjects);
  }

  static Quota decode(Decoder in) {
    return new Quota(in.bool(), in.u64(), in.u64());
  }
}
