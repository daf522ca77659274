package io.lazuli.osd.erasure;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.erasure.coding.ReedSolomon;
import io.lazuli.osd.object.Ranges;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.netty.buffer.ByteBuf;
import java.util.stream.Stream;

/**
 * Where an object's bytes lie. Units of {@code unitBytes} go to the data shards in turn, and one
 * round is a stripe. A shard stores its units back to back, without padding; an offset in a shard
 * is a <em>row</em>, and each row of parity is coded from the same row of the data shards.
 */
public record Layout(int dataShards, int parityShards, int unitBytes) {
  public static Layout of(ErasureProfile profile) {
    return new Layout(profile.dataShards(), profile.parityShards(), profile.stripeUnitBytes());
  }

  public int shards() {
    return dataShards + parityShards;
  }

  public long stripeBytes() {
    return (long) dataShards * unitBytes;
  }

  public ReedSolomon code() {
    return ReedSolomon.of(dataShards, parityShards);
  }

  /**
   * How many rows a shard has below a logical offset, and so its size in an object of that size.
   * Parity is as long as the first data shard.
   */
  public long rowsBelow(int shard, long offset) {
    long unitStart = shard < dataShards ? (long) shard * unitBytes : 0;
    long inUnit = Math.max(0, Math.min(unitBytes, offset % stripeBytes() - unitStart));
    return offset / stripeBytes() * unitBytes + inUnit;
  }

  /** The rows in which a data shard holds its part of a logical range; perhaps none. */
  Range rowsOf(int shard, long offset, long length) {
    long first = rowsBelow(shard, offset);
    return new Range(first, rowsBelow(shard, offset + length) - first);
  }

  Ranges rowsOf(int shard, Ranges logical) {
    return nonEmpty(logical.runs().stream().map(run -> rowsOf(shard, run.offset(), run.length())));
  }

  /** The whole stripes within some logical ranges. */
  Ranges wholeStripes(Ranges logical) {
    return nonEmpty(
        logical.runs().stream()
            .map(
                run -> {
                  long start = stripeEnd(run.offset());
                  return new Range(start, run.end() - run.end() % stripeBytes() - start);
                }));
  }

  /** An offset rounded up to the next stripe boundary. */
  long stripeEnd(long offset) {
    return offset + Math.floorMod(-offset, stripeBytes());
  }

  /**
   * Copies a data shard's part of some logical bytes into its rows.
   *
   * @param firstRow the row at index 0 of {@code rows}, whose capacity bounds what is copied
   */
  void scatter(int shard, long offset, ByteBuf logical, long firstRow, int rowCount, ByteBuf rows) {
    Range part = rowsOf(shard, offset, logical.readableBytes());
    long end = Math.min(part.end(), firstRow + rowCount);
    for (long row = Math.max(part.offset(), firstRow); row < end; row = unitEnd(row)) {
      int from = logical.readerIndex() + (int) (offsetOf(shard, row) - offset);
      rows.setBytes(
          (int) (row - firstRow), logical, from, (int) (Math.min(end, unitEnd(row)) - row));
    }
  }

  /** Copies a data shard's {@link #rowsOf rows} of a logical range to their places in it. */
  void gather(int shard, ByteBuf rows, long offset, ByteBuf logical) {
    long first = rowsBelow(shard, offset);
    long end = first + rows.readableBytes();
    for (long row = first; row < end; row = unitEnd(row)) {
      int from = rows.readerIndex() + (int) (row - first);
      int length = (int) (Math.min(end, unitEnd(row)) - row);
      logical.setBytes((int) (offsetOf(shard, row) - offset), rows, from, length);
    }
  }

  private long offsetOf(int shard, long row) {
    return row / unitBytes * stripeBytes() + (long) shard * unitBytes + row % unitBytes;
  }

  private long unitEnd(long row) {
    return row - row % unitBytes + unitBytes;
  }

  private static Ranges nonEmpty(Stream<Range> ranges) {
    return Ranges.covering(ranges.filter(range -> range.length() > 0).toList());
  }
}
