package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A multipart upload that has neither completed nor been aborted.
 *
 * @param id sorts by the time of initiation
 * @param algorithm of the checksum that every part has, if one was asked for
 * @param isComposite whether the object's checksum will be one of its parts' checksums
 */
public record Upload(
    String id,
    Owner initiator,
    Instant initiated,
    @Nullable Algorithm algorithm,
    boolean isComposite,
    Attributes attributes) {

  /** As {@code x-amz-checksum-type} says it. */
  public @Nullable String checksumType() {
    if (algorithm == null) {
      return null;
    }
    return isComposite ? Checksum.COMPOSITE : Checksum.FULL_OBJECT;
  }

  public void encode(Encoder out) {
    initiator.encode(out.string(id));
    out.u64(initiated.toEpochMilli());
    out.optional(Optional.ofNullable(algorithm), (target, kind) -> target.string(kind.name()));
    attributes.encode(out.bool(isComposite));
  }

  public static Upload decode(Decoder in) {
    return new Upload(
        in.string(),
        Owner.decode(in),
        Instant.ofEpochMilli(in.u64()),
        in.optional(source -> Algorithm.valueOf(source.string())).orElse(null),
        in.bool(),
        Attributes.decode(in));
  }
}
