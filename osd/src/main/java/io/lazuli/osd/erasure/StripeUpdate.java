package io.lazuli.osd.erasure;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Ranges;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/** What an edit does to the rows of each shard, and what has to be read to know the new parity. */
final class StripeUpdate {
  /** A read costs as much as moving this many bytes, and one from the primary's shard half that. */
  private static final long READ_COST_BYTES = 64 << 10;

  private static final int BLOCK_BYTES = 4096;

  private final Layout layout;
  private final Edit edit;

  /** The base, cut to whole stripes. Beyond it parity is cut off too, so all counts as zeros. */
  private final long oldBytes;

  private final Ranges zeroed;

  /** Stripes that become holes as a whole, parity included, and so need no coding. */
  private final Ranges holes;

  private final Ranges written;

  /** By data shard, the rows whose change the parity must follow. */
  private final List<Ranges> changed = new ArrayList<>();

  /** The rows whose parity is computed. */
  private final Ranges coded;

  /** Takes the new rows of one shard, on loan. */
  interface Sink {
    void write(int shard, long firstRow, ByteBuf rows);
  }

  StripeUpdate(Layout layout, Edit edit) {
    this.layout = layout;
    this.edit = edit;
    this.oldBytes = Math.min(edit.baseSize(), layout.stripeEnd(edit.keptBytes()));
    this.zeroed = edit.zeroed();
    this.holes = layout.wholeStripes(zeroed);
    this.written = edit.writtenRanges();
    Ranges cutOff = Ranges.of(edit.keptBytes(), oldBytes - edit.keptBytes());
    Ranges logical = union(List.of(written, zeroed.minus(holes), cutOff));
    for (int shard = 0; shard < layout.dataShards(); shard++) {
      changed.add(layout.rowsOf(shard, logical));
    }
    this.coded = union(changed);
  }

  /** The rows of a shard that become holes. */
  Ranges holesOn(int shard) {
    return shard < layout.dataShards() ? layout.rowsOf(shard, zeroed) : layout.rowsOf(0, holes);
  }

  /** All old rows that any shard loses, widened to blocks so that keeping them copies nothing. */
  Ranges replacedRows() {
    long oldRows = layout.rowsBelow(0, edit.baseSize());
    long firstCut = layout.rowsBelow(layout.dataShards() - 1, edit.keptBytes());
    Ranges cut =
        edit.keptBytes() < edit.baseSize() ? Ranges.of(firstCut, oldRows - firstCut) : Ranges.NONE;
    int block = Math.min(BLOCK_BYTES, layout.unitBytes());
    List<Range> blocks = new ArrayList<>();
    for (Range run : union(List.of(coded, layout.rowsOf(0, holes), cut)).runs()) {
      long start = run.offset() - run.offset() % block;
      blocks.add(new Range(start, run.end() + Math.floorMod(-run.end(), block) - start));
    }
    return Ranges.covering(blocks).intersect(Ranges.of(0, oldRows));
  }

  boolean isServedBy(OldRows old) {
    return old.needs().equals(needs(old.method()));
  }

  /** What to read, not yet read. A shard that is not at hand would have to be decoded. */
  OldRows cheapestReads(Supplier<BitSet> shardsAtHand, int localShard) {
    OldRows encode = new OldRows(OldRows.Method.ENCODE, needs(OldRows.Method.ENCODE));
    if (encode.isComplete()) {
      return encode;
    }
    OldRows delta = new OldRows(OldRows.Method.DELTA, needs(OldRows.Method.DELTA));
    BitSet atHand = shardsAtHand.get();
    return cost(delta, atHand, localShard) <= cost(encode, atHand, localShard) ? delta : encode;
  }

  /** Computes the new rows of the data shards that are written, and of the parity. */
  void compute(OldRows old, ByteBufAllocator allocator, Sink sink) {
    long parityRows = layout.rowsBelow(0, edit.newSize());
    for (Range run : coded.runs()) {
      List<ByteBuf> held = new ArrayList<>();
      try {
        Run rows = new Run(run, old, allocator, held, sink);
        List<ByteBuf> parity =
            old.method() == OldRows.Method.ENCODE ? rows.encode() : rows.applyDelta();
        int length = (int) Math.min(run.length(), parityRows - run.offset());
        for (int i = 0; i < parity.size() && length > 0; i++) {
          sink.write(layout.dataShards() + i, run.offset(), parity.get(i).slice(0, length));
        }
      } finally {
        held.forEach(ByteBuf::release);
      }
    }
  }

  private List<OldRows.Need> needs(OldRows.Method method) {
    List<OldRows.Need> needs = new ArrayList<>();
    for (int shard = 0; shard < layout.shards() && oldBytes > 0; shard++) {
      boolean isData = shard < layout.dataShards();
      Ranges rows;
      if (method == OldRows.Method.ENCODE) {
        rows = isData ? coded.minus(changed.get(shard)) : Ranges.NONE;
      } else {
        rows = isData ? changed.get(shard) : coded;
      }
      for (Range run : rows.intersect(Ranges.of(0, layout.rowsBelow(shard, oldBytes))).runs()) {
        needs.add(new OldRows.Need(shard, run));
      }
    }
    return needs;
  }

  private long cost(OldRows reads, BitSet atHand, int localShard) {
    long cost = 0;
    for (OldRows.Need need : reads.needs()) {
      long one = need.rows().length() + READ_COST_BYTES / (need.shard() == localShard ? 2 : 1);
      cost += atHand.get(need.shard()) ? one : one * layout.dataShards();
    }
    return cost;
  }

  private static Ranges union(List<Ranges> all) {
    List<Range> runs = new ArrayList<>();
    all.forEach(ranges -> runs.addAll(ranges.runs()));
    return Ranges.covering(runs);
  }

  /** The coding of one run of rows. Every buffer is as long as the run. */
  private final class Run {
    private final Range run;
    private final Ranges rows;
    private final int length;
    private final OldRows old;
    private final ByteBufAllocator allocator;
    private final List<ByteBuf> held;
    private final Sink sink;

    Run(Range run, OldRows old, ByteBufAllocator allocator, List<ByteBuf> held, Sink sink) {
      this.run = run;
      this.rows = Ranges.of(run.offset(), run.length());
      this.length = (int) run.length();
      this.old = old;
      this.allocator = allocator;
      this.held = held;
      this.sink = sink;
    }

    List<ByteBuf> encode() {
      List<ByteBuf> data = new ArrayList<>();
      for (int shard = 0; shard < layout.dataShards(); shard++) {
        data.add(newRows(shard, true));
      }
      List<ByteBuf> parity = layout.code().encode(data, allocator);
      held.addAll(parity);
      return parity;
    }

    /** Rows that do not change are zeros both before and after, and so add nothing. */
    List<ByteBuf> applyDelta() {
      List<ByteBuf> parity = new ArrayList<>();
      for (int shard = layout.dataShards(); shard < layout.shards(); shard++) {
        parity.add(oldRows(shard));
      }
      for (int shard = 0; shard < layout.dataShards(); shard++) {
        if (!changed.get(shard).intersect(rows).runs().isEmpty()) {
          layout.code().updateParity(shard, oldRows(shard), newRows(shard, false), parity);
        }
      }
      return parity;
    }

    private ByteBuf oldRows(int shard) {
      ByteBuf buffer = allocate().setZero(0, length);
      old.copyInto(buffer, shard, run);
      return buffer;
    }

    private ByteBuf newRows(int shard, boolean overOldRows) {
      Ranges own = layout.rowsOf(shard, written).intersect(rows);
      ByteBuf buffer;
      if (own.bytes() == length) {
        buffer = allocate();
      } else {
        buffer = overOldRows ? oldRows(shard) : allocate().setZero(0, length);
      }
      edit.written()
          .forEach(
              (offset, data) -> layout.scatter(shard, offset, data, run.offset(), length, buffer));
      for (Range part : own.runs()) {
        sink.write(
            shard,
            part.offset(),
            buffer.slice((int) (part.offset() - run.offset()), (int) part.length()));
      }
      return buffer;
    }

    private ByteBuf allocate() {
      ByteBuf buffer = allocator.buffer(length, length).writerIndex(length);
      held.add(buffer);
      return buffer;
    }
  }
}
