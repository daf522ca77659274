package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.Arrays;

/** Where a row lies. Rows sort by table, then name, then suffix, and so do their stored keys. */
public record RowKey(Table table, ByteString name, ByteString suffix) {
  private static final byte ESCAPED_ZERO = (byte) 0xFF;

  /** The first position of a name. */
  public static RowKey of(Table table, ByteString name) {
    return new RowKey(table, name, ByteString.EMPTY);
  }

  /** The first position after all names that start so. Names are UTF-8, which has no 0xFF. */
  public static RowKey afterPrefix(Table table, ByteString prefix) {
    return of(table, append(prefix, 0xFF));
  }

  /** The first position after this one. */
  public RowKey successor() {
    return new RowKey(table, name, append(suffix, 0));
  }

  /** The first position after all rows of this name. */
  public RowKey afterName() {
    return of(table, append(name, 0));
  }

  /** The omap key: the table's code, the name with 00 as 00 FF, then 00 00 and the suffix. */
  public byte[] stored() {
    byte[] prefix = storedNamePrefix();
    byte[] key = Arrays.copyOf(prefix, prefix.length + 2 + suffix.length());
    System.arraycopy(suffix.array(), 0, key, prefix.length + 2, suffix.length());
    return key;
  }

  /** How the omap keys start whose names start with this one. */
  public byte[] storedNamePrefix() {
    byte[] key = new byte[1 + 2 * name.length()];
    int length = 0;
    key[length++] = table.code();
    for (byte next : name.array()) {
      key[length++] = next;
      if (next == 0) {
        key[length++] = ESCAPED_ZERO;
      }
    }
    return Arrays.copyOf(key, length);
  }

  public static RowKey parse(byte[] stored) {
    byte[] name = new byte[stored.length];
    int length = 0;
    for (int at = 1; at + 1 < stored.length; at += stored[at] == 0 ? 2 : 1) {
      if (stored[at] == 0 && stored[at + 1] == 0) {
        return new RowKey(
            Table.of(stored[0]),
            ByteString.wrap(Arrays.copyOf(name, length)),
            ByteString.wrap(Arrays.copyOfRange(stored, at + 2, stored.length)));
      }
      name[length++] = stored[at];
    }
    throw new ErrnoException(Errno.EINVAL, "the name in an index key has no end");
  }

  public void encode(Encoder out) {
    out.u8(table.code()).byteString(name).byteString(suffix);
  }

  public static RowKey decode(Decoder in) {
    return new RowKey(Table.of(in.u8()), in.byteString(), in.byteString());
  }

  private static ByteString append(ByteString bytes, int last) {
    byte[] longer = Arrays.copyOf(bytes.array(), bytes.length() + 1);
    longer[bytes.length()] = (byte) last;
    return ByteString.wrap(longer);
  }
}
