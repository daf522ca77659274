package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;

/** A part of a multipart upload, or all of an object that was put at once. */
public record Part(int number, Blob blob, Digest digest, Instant modified) {
  public static final int MAX_NUMBER = 10_000;
  public static final long MAX_BYTES = 5L << 30;

  public void encode(Encoder out) {
    blob.encode(out.u32(number));
    digest.encode(out);
    out.u64(modified.toEpochMilli());
  }

  public static Part decode(Decoder in) {
    return new Part(in.u32(), Blob.decode(in), Digest.decode(in), Instant.ofEpochMilli(in.u64()));
  }
}
