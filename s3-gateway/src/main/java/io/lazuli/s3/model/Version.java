package io.lazuli.s3.model;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/**
 * One version of an object, or a delete marker.
 *
 * @param sequence orders the versions of a key, and is the id of all but the null version
 * @param isNull whether it was written while versioning was off or suspended
 * @param uploadId of the multipart upload that made it; otherwise empty
 */
public record Version(
    long sequence,
    boolean isNull,
    Kind kind,
    Instant modified,
    Digest digest,
    String uploadId,
    Attributes attributes) {
  public static final String NULL_ID = "null";

  /** Where the bytes are. The position of a constant is its code. */
  public enum Kind {
    INLINE,
    BLOBS,
    DELETE_MARKER
  }

  private static final List<Kind> KINDS = List.of(Kind.values());
  private static final Pattern ID = Pattern.compile("[0-7][0-9a-f]{15}");

  /** The sequence that an id other than {@code null} stands for. */
  public static long sequenceOf(String id) {
    require(ID.matcher(id).matches(), INVALID_ARGUMENT, "Invalid version id specified.");
    return HexFormat.fromHexDigitsToLong(id);
  }

  public String id() {
    return isNull ? NULL_ID : HexFormat.of().toHexDigits(sequence);
  }

  public boolean isDeleteMarker() {
    return kind == Kind.DELETE_MARKER;
  }

  public boolean isMultipart() {
    return !uploadId.isEmpty();
  }

  public long size() {
    return digest.size();
  }

  public Version with(Attributes other) {
    return new Version(sequence, isNull, kind, modified, digest, uploadId, other);
  }

  public void encode(Encoder out) {
    out.u64(sequence).bool(isNull).u8(KINDS.indexOf(kind)).u64(modified.toEpochMilli());
    digest.encode(out);
    attributes.encode(out.string(uploadId));
  }

  public static Version decode(Decoder in) {
    return new Version(
        in.u64(),
        in.bool(),
        KINDS.get(in.u8()),
        Instant.ofEpochMilli(in.u64()),
        Digest.decode(in),
        in.string(),
        Attributes.decode(in));
  }
}
