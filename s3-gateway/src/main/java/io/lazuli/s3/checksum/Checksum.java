package io.lazuli.s3.checksum;

import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A checksum as S3 writes it.
 *
 * @param value Base64; that of a multipart object's parts ends in a dash and their number
 */
public record Checksum(Algorithm algorithm, String value) {
  public static final String COMPOSITE = "COMPOSITE";
  public static final String FULL_OBJECT = "FULL_OBJECT";

  private static final String HEADER_PREFIX = "x-amz-checksum-";
  private static final Set<String> OTHER_HEADERS =
      Set.of("x-amz-checksum-algorithm", "x-amz-checksum-type", "x-amz-checksum-mode");

  public static Checksum of(Algorithm algorithm, byte[] digest) {
    return new Checksum(algorithm, Hashes.base64(digest));
  }

  /** The checksum that the headers state, if they do. */
  public static @Nullable Checksum statedIn(HttpHeaders headers) {
    Checksum found = null;
    for (Map.Entry<String, String> header : headers) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (name.startsWith(HEADER_PREFIX) && !OTHER_HEADERS.contains(name)) {
        require(found == null, INVALID_REQUEST, "Expecting a single x-amz-checksum- header.");
        found = new Checksum(Algorithm.parse(name), header.getValue());
      }
    }
    return found;
  }

  /** The checksum of the parts' checksums. */
  public static Checksum composite(Algorithm algorithm, List<Checksum> parts) {
    MessageDigest digest = algorithm.start();
    parts.forEach(part -> digest.update(Hashes.fromBase64(part.value)));
    return new Checksum(algorithm, Hashes.base64(digest.digest()) + "-" + parts.size());
  }

  /** The CRC of these bytes followed by those others. */
  public Checksum followedBy(Checksum other, long otherBytes) {
    return of(algorithm, algorithm.toBytes(algorithm.concatenate(crc(), other.crc(), otherBytes)));
  }

  public String type() {
    return value.contains("-") ? COMPOSITE : FULL_OBJECT;
  }

  private long crc() {
    return new BigInteger(1, Hashes.fromBase64(value)).longValue();
  }

  /** Adds the checksum's element to a document, if there is a checksum. */
  public static XmlWriter write(XmlWriter out, @Nullable Checksum checksum) {
    return checksum == null ? out : out.element(checksum.algorithm.element(), checksum.value);
  }

  public static void encode(Encoder out, @Nullable Checksum checksum) {
    out.optional(
        Optional.ofNullable(checksum),
        (target, known) -> target.string(known.algorithm.name()).string(known.value));
  }

  public static @Nullable Checksum decode(Decoder in) {
    return in.bool() ? new Checksum(Algorithm.valueOf(in.string()), in.string()) : null;
  }
}
