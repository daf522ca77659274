package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.checksum.Checksum;
import org.jspecify.annotations.Nullable;

/**
 * What is known of some bytes once they have all been seen.
 *
 * @param etag without quotes
 */
public record Digest(long size, String etag, @Nullable Checksum checksum) {
  public static final Digest NONE = new Digest(0, "", null);

  public String quotedEtag() {
    return '"' + etag + '"';
  }

  void encode(Encoder out) {
    Checksum.encode(out.u64(size).string(etag), checksum);
  }

  static Digest decode(Decoder in) {
    return new Digest(in.u64(), in.string(), Checksum.decode(in));
  }
}
