package io.lazuli.bluefs.catalog;

/** How a file's contents are stored. Chosen by its name when it is created. */
public enum FileKind {
  /** A write-ahead log: self-describing records in space that the journal leased to it ahead. */
  LOG,
  /** A table or blob file: written once, in large asynchronous chunks. */
  TABLE,
  /** The manifest and the like: its first bytes live in the journal itself. */
  SMALL;

  public static FileKind of(String path) {
    if (path.endsWith(".log")) {
      return LOG;
    }
    return path.endsWith(".sst") || path.endsWith(".blob") ? TABLE : SMALL;
  }
}
