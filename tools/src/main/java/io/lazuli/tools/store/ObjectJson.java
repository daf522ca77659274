package io.lazuli.tools.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Describes objects as lines of JSON, with the field names of {@code ceph-objectstore-tool}. */
final class ObjectJson {
  private ObjectJson() {}

  static JsonGenerator linesTo(OutputStream out) throws IOException {
    return new JsonFactory().setRootValueSeparator("").createGenerator(out);
  }

  static ObjectStat stat(ObjectStore store, ObjectId listed) {
    return Objects.requireNonNull(store.stat(listed), "a listed object exists");
  }

  /** Starts an object's line, to which more fields may be added. */
  static void start(JsonGenerator out, CollectionId collection, ObjectId id, ObjectStat stat)
      throws IOException {
    out.writeStartObject();
    out.writeStringField("pgid", collection.toString());
    out.writeNumberField("pool", id.pool());
    text(out, "oid", id.name());
    text(out, "namespace", id.namespace());
    text(out, "key", id.locator());
    out.writeNumberField("hash", Integer.toUnsignedLong(id.hash()));
    out.writeNumberField("snapid", id.snapshot());
    out.writeNumberField("generation", id.generation());
    out.writeNumberField("shard_id", id.shard());
    out.writeStringField("kind", id.kind().name().toLowerCase(Locale.ROOT));
    out.writeNumberField("size", stat.size());
  }

  static void end(JsonGenerator out) throws IOException {
    out.writeEndObject();
    out.writeRaw('\n');
  }

  static void entries(JsonGenerator out, Map<Bytes, Bytes> entries) throws IOException {
    for (Map.Entry<Bytes, Bytes> entry : entries.entrySet()) {
      out.writeStartObject();
      text(out, "key", entry.getKey());
      out.writeBinaryField("value_base64", entry.getValue().array());
      out.writeEndObject();
    }
  }

  /** Writes text, and its exact bytes beside it if they are not UTF-8. */
  private static void text(JsonGenerator out, String field, Bytes text) throws IOException {
    String decoded = text.toString();
    out.writeStringField(field, decoded);
    if (!Arrays.equals(decoded.getBytes(UTF_8), text.array())) {
      out.writeBinaryField(field + "_base64", text.array());
    }
  }
}
