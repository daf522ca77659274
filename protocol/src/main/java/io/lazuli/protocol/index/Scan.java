package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows of one table in order.
 *
 * <p>A page that {@linkplain #resumesAmongVersions resumes among a key's older versions} starts
 * with that key's current row, beyond the limit: a version that has not been read yet may have
 * moved there.
 *
 * @param scope how the names start or, with {@code oneName}, the name and how the suffixes start
 * @param from the first position to read
 * @param delimiter if not empty, only the first row of each {@linkplain #commonPrefix group} is
 *     read
 * @param currentOnly whether to pass over hidden rows and those with a suffix
 */
public record Scan(
    RowKey scope,
    boolean oneName,
    RowKey from,
    ByteString delimiter,
    boolean currentOnly,
    int limit) {
  public static final int MAX_ROWS = 1024;

  /**
   * Some rows; there may be fewer than the limit, or none, though more follow.
   *
   * @param next where to go on, perhaps in another shard; null at the end
   * @param nowMillis the OSD's time
   */
  public record Page(List<Entry> entries, @Nullable RowKey next, long nowMillis) {
    public void encode(Encoder out) {
      Entry.encodeAll(out, entries);
      out.optional(Optional.ofNullable(next), (target, key) -> key.encode(target)).u64(nowMillis);
    }

    public static Page decode(Decoder in) {
      return new Page(Entry.decodeAll(in), in.optional(RowKey::decode).orElse(null), in.u64());
    }
  }

  /** All rows whose names start so. */
  public static Scan ofPrefix(Table table, ByteString prefix) {
    RowKey first = RowKey.of(table, prefix);
    return new Scan(first, false, first, ByteString.EMPTY, false, MAX_ROWS);
  }

  /** The rows of this name whose suffixes start so. */
  public static Scan under(RowKey scope) {
    return new Scan(scope, true, scope, ByteString.EMPTY, false, MAX_ROWS);
  }

  public boolean resumesAmongVersions() {
    return from.table() == Table.VERSIONS
        && !from.suffix().isEmpty()
        && !oneName
        && !currentOnly
        && from.name().startsWith(scope.name());
  }

  public Scan startingAt(RowKey position) {
    return new Scan(scope, oneName, position, delimiter, currentOnly, limit);
  }

  public Scan limitedTo(int rows) {
    return new Scan(scope, oneName, from, delimiter, currentOnly, rows);
  }

  /** A name up to and with the first delimiter after the scope's prefix; null if there is none. */
  public @Nullable ByteString commonPrefix(ByteString name) {
    int length = delimiter.length();
    for (int at = scope.name().length(); length > 0 && at + length <= name.length(); at++) {
      if (Arrays.equals(name.array(), at, at + length, delimiter.array(), 0, length)) {
        return ByteString.wrap(Arrays.copyOf(name.array(), at + length));
      }
    }
    return null;
  }

  public void encode(Encoder out) {
    scope.encode(out);
    from.encode(out.bool(oneName));
    out.byteString(delimiter).bool(currentOnly).u32(limit);
  }

  public static Scan decode(Decoder in) {
    return new Scan(
        RowKey.decode(in), in.bool(), RowKey.decode(in), in.byteString(), in.bool(), in.u32());
  }
}
