package io.lazuli.s3.data;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.model.Blob;
import io.lazuli.s3.model.Codec;
import java.util.List;

/**
 * A row that lists blobs which nothing refers to. They are removed once the row is old and no
 * reader has pinned them.
 *
 * @param isLeased whether a writer may yet commit them, and so must be fenced first
 */
public record Loose(List<Blob> blobs, boolean isLeased) {
  /** Adds to a commit that these blobs, if there are any, become garbage with it. */
  public static void discard(Commit commit, List<Blob> blobs) {
    if (!blobs.isEmpty()) {
      Loose garbage = new Loose(blobs, false);
      commit.put(garbage.key(commit.name()), garbage.toRow());
    }
  }

  /** Adds to a commit that ends an upload a row without blobs: some rows of its parts remain. */
  public static void leaveParts(Commit commit, String uploadId) {
    commit.put(keyOfParts(commit.name(), uploadId), new Loose(List.of(), false).toRow());
  }

  public static RowKey keyOfParts(ByteString name, String uploadId) {
    return new RowKey(Table.LOOSE, name, ByteString.of(uploadId));
  }

  public static Loose of(Row row) {
    return Codec.decode(
        row.payload(), "loose blobs", in -> new Loose(in.list(Blob::decode), in.bool()));
  }

  /** How the keys start of the pins that protect these blobs. */
  public RowKey pins(ByteString name) {
    return new RowKey(Table.PINS, name, ByteString.of(blobs.get(0).id()));
  }

  RowKey key(ByteString name) {
    return new RowKey(Table.LOOSE, name, ByteString.of(blobs.get(0).id()));
  }

  Row toRow() {
    return Row.of(
        0,
        Codec.encode(out -> out.list(blobs, (target, blob) -> blob.encode(target)).bool(isLeased)));
  }
}
