package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.List;

/** The kinds of rows. All rows of one name lie in one shard, and so can change together. */
public enum Table {
  /** A key's current version, with an empty suffix, and then its older ones. */
  VERSIONS('v'),
  /** A version's bytes, or the list of its blobs. Kept apart so that listings do not read it. */
  CONTENT('c'),
  UPLOADS('u'),
  PARTS('p'),
  /** Blobs that no version or part refers to: not yet, or no longer. */
  LOOSE('l'),
  /** Readers' claims on blobs. */
  PINS('n');

  private static final List<Table> ALL = List.of(values());

  private final byte code;

  Table(char code) {
    this.code = (byte) code;
  }

  /** The first byte of the table's omap keys. */
  public byte code() {
    return code;
  }

  static Table of(int code) {
    for (Table table : ALL) {
      if (table.code == code) {
        return table;
      }
    }
    throw new ErrnoException(Errno.EINVAL, "no index table has the code " + code);
  }
}
