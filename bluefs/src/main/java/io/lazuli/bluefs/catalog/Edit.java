package io.lazuli.bluefs.catalog;

import java.nio.ByteBuffer;
import java.util.List;

/** One change to the catalog. Paths are relative to the root and have no empty part. */
public sealed interface Edit {
  record MakeDirectory(String path) implements Edit {}

  record RemoveDirectory(String path) implements Edit {}

  /** Replaces any file of that name. */
  record Create(String path, long id, FileKind kind) implements Edit {}

  /** Replaces any file named {@code to}. */
  record Rename(String from, String to) implements Edit {}

  record Delete(String path) implements Edit {}

  /** Adds bytes to a file that has no pieces yet. */
  record AppendInline(long id, ByteBuffer bytes) implements Edit {}

  /** Adds durable contents to a file, or leases empty space to a log. */
  record Append(long id, Lifetime lifetime, List<Piece> pieces) implements Edit {}

  /** Ends a log's lease at {@code length}. */
  record Trim(long id, long length, boolean complete) implements Edit {}

  /** Says that the bytes from {@code offset} in the layout on are now in {@code pieces}. */
  record Move(long id, long offset, List<Piece> pieces) implements Edit {}
}
