package io.lazuli.s3.store;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.model.Codec;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.model.Version;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A version as the index holds it. The other fields count only in a key's current row.
 *
 * @param mayHaveOlder false if the key surely has no other version
 * @param olderNull the sequence of the null version if that is not the current one; otherwise zero
 */
record VersionRow(Version version, boolean mayHaveOlder, long olderNull) {
  static VersionRow older(Version version) {
    return new VersionRow(version, false, 0);
  }

  static VersionRow of(Row row) {
    return Codec.decode(
        row.payload(), "version", in -> new VersionRow(Version.decode(in), in.bool(), in.u64()));
  }

  static RowKey currentKey(ByteString name) {
    return RowKey.of(Table.VERSIONS, name);
  }

  /** Older versions follow the current one, newest first. */
  static RowKey olderKey(ByteString name, long sequence) {
    return new RowKey(Table.VERSIONS, name, suffix(sequence));
  }

  /** All null versions of a key share one, so that a blind overwrite replaces the content too. */
  static RowKey contentKey(ByteString name, Version version) {
    return new RowKey(
        Table.CONTENT, name, version.isNull() ? ByteString.EMPTY : suffix(version.sequence()));
  }

  static Content contentOf(@Nullable Row row) {
    return Codec.decode(
        requireNonNull(row, "a version has lost its content").payload(),
        "content",
        Content::decode);
  }

  Row toRow(ByteString name) {
    ByteString payload =
        Codec.encode(
            out -> {
              version.encode(out);
              out.bool(mayHaveOlder).u64(olderNull);
            });
    boolean leavesNothingBehind =
        version.isNull() && version.kind() != Version.Kind.BLOBS && !mayHaveOlder;
    return new Row(
        Row.newToken(),
        0,
        leavesNothingBehind,
        version.isDeleteMarker(),
        version.size(),
        contentKey(name, version).suffix(),
        payload);
  }

  private static ByteString suffix(long sequence) {
    return ByteString.wrap(ByteBuffer.allocate(Long.BYTES).putLong(~sequence).array());
  }
}
