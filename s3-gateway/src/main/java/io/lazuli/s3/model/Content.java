package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/** A version's bytes: either in the index itself, or as parts in the data pool. */
public record Content(ByteString inline, List<Part> parts) {
  public static Content of(ByteString inline) {
    return new Content(inline, List.of());
  }

  public static Content of(List<Part> parts) {
    return new Content(ByteString.EMPTY, parts);
  }

  public boolean isInline() {
    return parts.isEmpty();
  }

  public List<Blob> blobs() {
    return parts.stream().map(Part::blob).toList();
  }

  public void encode(Encoder out) {
    out.byteString(inline).list(parts, (target, part) -> part.encode(target));
  }

  public static Content decode(Decoder in) {
    return new Content(in.byteString(), in.list(Part::decode));
  }
}
