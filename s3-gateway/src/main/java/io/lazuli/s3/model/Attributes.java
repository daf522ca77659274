package io.lazuli.s3.model;

import static io.lazuli.s3.error.S3Error.METADATA_TOO_LARGE;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.access.Acl;
import io.lazuli.s3.text.HeaderText;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a writer says about an object.
 *
 * @param headers the content headers and user metadata to send with it, by names in lower case
 */
public record Attributes(Acl acl, SortedMap<String, String> headers, Tags tags) {
  public static final List<String> CONTENT_HEADERS =
      List.of(
          "content-type",
          "content-encoding",
          "content-language",
          "content-disposition",
          "cache-control",
          "expires");

  private static final String METADATA_PREFIX = "x-amz-meta-";
  private static final int MAX_METADATA_BYTES = 8 << 10;
  private static final int MAX_HEADER_BYTES = 16 << 10;

  /** Those of a request's headers that stay with the object. */
  public static SortedMap<String, String> keptHeaders(HttpHeaders request) {
    SortedMap<String, String> kept = new TreeMap<>();
    int metadataBytes = 0;
    int allBytes = 0;
    for (Map.Entry<String, String> header : request) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      boolean isMetadata = name.startsWith(METADATA_PREFIX);
      if (isMetadata || CONTENT_HEADERS.contains(name)) {
        kept.merge(name, header.getValue(), (first, second) -> first + "," + second);
        int bytes = name.length() + header.getValue().length();
        metadataBytes += isMetadata ? bytes - METADATA_PREFIX.length() : 0;
        allBytes += bytes;
      }
    }
    require(
        metadataBytes <= MAX_METADATA_BYTES && allBytes <= MAX_HEADER_BYTES,
        METADATA_TOO_LARGE,
        "An object's metadata has 8 KiB at most.");
    kept.computeIfPresent("content-encoding", (name, value) -> withoutTransportEncoding(value));
    return kept;
  }

  private static @Nullable String withoutTransportEncoding(String encodings) {
    if (!encodings.contains("aws-chunked")) {
      return encodings;
    }
    List<String> others =
        HeaderText.items(encodings).stream().filter(item -> !item.equals("aws-chunked")).toList();
    return others.isEmpty() ? null : String.join(", ", others);
  }

  public Attributes with(Acl other) {
    return new Attributes(other, headers, tags);
  }

  public Attributes with(Tags other) {
    return new Attributes(acl, headers, other);
  }

  void encode(Encoder out) {
    acl.encode(out);
    Codec.encodeTexts(out, headers);
    Codec.encodeTexts(out, tags.values());
  }

  static Attributes decode(Decoder in) {
    return new Attributes(Acl.decode(in), Codec.decodeTexts(in), new Tags(Codec.decodeTexts(in)));
  }
}
