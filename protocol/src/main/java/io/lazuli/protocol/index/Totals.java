package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * What a shard holds.
 *
 * @param rows all but content
 * @param versions delete markers included
 * @param bytes of versions and of uploaded parts
 * @param chores loose blobs and pins, which the collector must look at
 */
public record Totals(long rows, long versions, long bytes, long chores) {
  public static final Totals ZERO = new Totals(0, 0, 0, 0);

  /** What one row counts for. */
  public static Totals of(Table table, @Nullable Row row) {
    if (row == null) {
      return ZERO;
    }
    return switch (table) {
      case CONTENT -> ZERO;
      case VERSIONS -> new Totals(1, 1, row.bytes(), 0);
      case UPLOADS, PARTS -> new Totals(1, 0, row.bytes(), 0);
      case LOOSE, PINS -> new Totals(1, 0, 0, 1);
    };
  }

  public Totals plus(Totals other) {
    return new Totals(
        rows + other.rows, versions + other.versions, bytes + other.bytes, chores + other.chores);
  }

  public Totals minus(Totals other) {
    return plus(new Totals(-other.rows, -other.versions, -other.bytes, -other.chores));
  }

  public void encode(Encoder out) {
    out.u64(rows).u64(versions).u64(bytes).u64(chores);
  }

  public static Totals decode(Decoder in) {
    return new Totals(in.u64(), in.u64(), in.u64(), in.u64());
  }
}
