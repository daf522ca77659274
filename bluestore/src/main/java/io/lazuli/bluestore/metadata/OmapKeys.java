package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.kv.Column;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one object's omap: the header, then the entries. They carry the object's serial
 * number and not its name, so they are short and a rename moves none of them.
 */
public record OmapKeys(long serial, boolean shortLived) {
  private static final int PREFIX_BYTES = 10;
  private static final int HEADER = 0;
  private static final int ENTRY = 1;
  private static final int END = 2;

  public Column column() {
    return shortLived ? Column.SHORT_LIVED : Column.OMAP;
  }

  /** Returns the header's key, which is the least of all. */
  public Bytes header() {
    return key(HEADER, Bytes.EMPTY);
  }

  public Bytes entry(Bytes name) {
    return key(ENTRY, name);
  }

  /** Returns the exclusive end of the entries before {@code name}, or of all for null. */
  public Bytes end(@Nullable Bytes name) {
    return name == null ? key(END, Bytes.EMPTY) : entry(name);
  }

  /** Returns the key here that corresponds to a key, header or entry, of another omap. */
  public Bytes copyOf(Bytes other) {
    return key(other.array()[PREFIX_BYTES - 1], nameOf(other));
  }

  public static Bytes nameOf(Bytes key) {
    return Keys.suffix(key, PREFIX_BYTES);
  }

  private Bytes key(int section, Bytes name) {
    Keys kind = shortLived ? Keys.SHORT_LIVED_OMAP : Keys.OMAP;
    return Bytes.wrap(
        kind.start(PREFIX_BYTES - 1 + name.length())
            .u64(serial)
            .u8(section)
            .raw(name.array())
            .finish());
  }
}
