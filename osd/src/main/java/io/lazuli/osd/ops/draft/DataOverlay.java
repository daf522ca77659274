package io.lazuli.osd.ops.draft;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Ranges;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A request's writes, holes and truncations, over the data that the object had. */
final class DataOverlay {
  /** Written bytes, or a hole if there are none. */
  private record Piece(long offset, long end, @Nullable ByteBuf data) {
    Piece clip(long from, long to) {
      long start = Math.max(from, offset);
      long stop = Math.min(to, end);
      return new Piece(
          start,
          stop,
          data == null
              ? null
              : data.slice(data.readerIndex() + (int) (start - offset), (int) (stop - start)));
    }

    Range range() {
      return new Range(offset, end - offset);
    }
  }

  private final NavigableMap<Long, Piece> pieces = new TreeMap<>();
  private long baseEnd;

  DataOverlay(long baseSize) {
    baseEnd = baseSize;
  }

  void put(long offset, long length, @Nullable ByteBuf data) {
    clear(offset, offset + length);
    pieces.put(offset, new Piece(offset, offset + length, data));
  }

  void truncate(long size) {
    clear(size, Long.MAX_VALUE);
    baseEnd = Math.min(baseEnd, size);
  }

  boolean isUnchanged(long offset, int length) {
    return offset + length <= baseEnd && touching(offset, offset + length).isEmpty();
  }

  /** How many bytes of the old data, from {@code offset} on, a read has to start from. */
  int baseLength(long offset, int length) {
    long inBase = Math.max(0, Math.min(length, baseEnd - offset));
    long covered = 0;
    for (Piece piece : within(offset, offset + inBase)) {
      covered += piece.end - piece.offset;
    }
    return covered == inBase ? 0 : (int) inBase;
  }

  /** Lays the changes over the {@link #baseLength} bytes of old data, in a copy. */
  ByteBuf compose(long offset, int length, ByteBuf base) {
    ByteBuf result = Unpooled.wrappedBuffer(new byte[length]);
    result.setBytes(0, base, base.readerIndex(), base.readableBytes());
    for (Piece piece : within(offset, offset + length)) {
      int at = (int) (piece.offset - offset);
      int count = (int) (piece.end - piece.offset);
      if (piece.data == null) {
        result.setZero(at, count);
      } else {
        result.setBytes(at, piece.data, piece.data.readerIndex(), count);
      }
    }
    return result;
  }

  /** Where a range holds data, given where its old data lay. */
  Ranges dataRanges(long offset, long length, List<Range> base) {
    List<Piece> changed = within(offset, offset + length);
    List<Range> held = new ArrayList<>(base);
    changed.stream().filter(piece -> piece.data != null).map(Piece::range).forEach(held::add);
    List<Range> holes =
        changed.stream().filter(piece -> piece.data == null).map(Piece::range).toList();
    return Ranges.covering(held).minus(Ranges.covering(holes));
  }

  private void clear(long from, long to) {
    for (Piece piece : List.copyOf(touching(from, to))) {
      pieces.remove(piece.offset);
      if (piece.offset < from) {
        pieces.put(piece.offset, piece.clip(0, from));
      }
      if (piece.end > to) {
        pieces.put(to, piece.clip(to, piece.end));
      }
    }
  }

  private List<Piece> within(long from, long to) {
    return from >= to
        ? List.of()
        : touching(from, to).stream().map(piece -> piece.clip(from, to)).toList();
  }

  private Collection<Piece> touching(long from, long to) {
    Map.Entry<Long, Piece> before = pieces.lowerEntry(from);
    long start = before != null && before.getValue().end > from ? before.getKey() : from;
    return pieces.subMap(start, to).values();
  }
}
