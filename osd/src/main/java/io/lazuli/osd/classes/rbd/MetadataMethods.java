package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;
import java.util.Map;

/** The keys and values that users attach to an image or a pool, settings among them. */
final class MetadataMethods {
  private static final Table<ByteString> METADATA = Table.ofRawValues("metadata_");
  private static final int DEFAULT_PAGE = 64;

  private MetadataMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading(
            "metadata_get",
            (object, in, out) -> out.byteString(METADATA.at(in.byteString()).get(object))),
        reading("metadata_list", (object, in, out) -> list(object, in.byteString(), in.u64(), out)),
        updating(
            "metadata_set",
            (object, in, out) -> set(object, in.map(Decoder::byteString, Decoder::byteString))),
        updating(
            "metadata_remove", (object, in, out) -> METADATA.at(in.byteString()).remove(object)));
  }

  private static void list(MethodContext object, ByteString after, long limit, Encoder out) {
    out.map(
        METADATA.page(object, after, limit == 0 ? DEFAULT_PAGE : limit),
        Encoder::byteString,
        Encoder::byteString);
  }

  private static void set(MethodContext object, Map<ByteString, ByteString> entries) {
    object.create();
    entries.forEach((key, value) -> METADATA.at(key).set(object, value));
  }
}
