package io.lazuli.bluefs.catalog;

import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * Where the bytes of a file are, in order. Every piece starts on a block boundary; one that ends
 * elsewhere is followed by padding, because no block is ever written twice. Immutable.
 */
public final class Layout {
  public static final Layout EMPTY = new Layout(List.of());

  private final List<Piece> pieces = new ArrayList<>();
  private final long[] ends;

  /** Joins the pieces that touch. */
  public Layout(List<Piece> parts) {
    for (Piece part : parts) {
      if (!Blocks.isAligned(part.offset())) {
        throw new IllegalArgumentException(part + " does not start on a block");
      }
      Piece last = pieces.isEmpty() ? null : pieces.get(pieces.size() - 1);
      if (last != null
          && last.volume() == part.volume()
          && last.offset() + last.length() == part.offset()) {
        pieces.set(
            pieces.size() - 1,
            new Piece(last.volume(), last.offset(), last.length() + part.length()));
      } else {
        pieces.add(part);
      }
    }
    ends = new long[pieces.size()];
    for (int i = 0; i < ends.length; i++) {
      ends[i] = Math.addExact(i == 0 ? 0 : ends[i - 1], pieces.get(i).length());
    }
  }

  public List<Piece> pieces() {
    return Collections.unmodifiableList(pieces);
  }

  public long length() {
    return ends.length == 0 ? 0 : ends[ends.length - 1];
  }

  /** Returns the exact bytes from {@code from} up to {@code to}. */
  public List<Piece> slice(long from, long to) {
    Objects.checkFromToIndex(from, to, length());
    List<Piece> slice = new ArrayList<>(1);
    int found = Arrays.binarySearch(ends, from);
    long position = from;
    for (int i = found >= 0 ? found + 1 : -found - 1; position < to; i++) {
      Piece piece = pieces.get(i);
      long end = Math.min(to, ends[i]);
      slice.add(
          new Piece(
              piece.volume(),
              piece.offset() + piece.length() - (ends[i] - position),
              end - position));
      position = end;
    }
    return slice;
  }

  /** Returns this layout with {@code replacement} in place of the bytes from..to. */
  public Layout splice(long from, long to, List<Piece> replacement) {
    Objects.checkFromToIndex(from, to, length());
    List<Piece> parts = slice(0, from);
    parts.addAll(replacement);
    parts.addAll(slice(to, length()));
    return new Layout(parts);
  }

  /** Returns the stretches of the file, as offsets in it, that lie in one area of a volume. */
  public List<Extent> rangesWithin(VolumeId volume, Extent area) {
    List<Extent> ranges = new ArrayList<>();
    for (int i = 0; i < ends.length; i++) {
      Piece piece = pieces.get(i);
      long from = Math.max(piece.offset(), area.offset());
      long to = Math.min(piece.offset() + piece.length(), area.end());
      if (piece.volume() == volume && from < to) {
        Extent.append(
            ranges, new Extent(ends[i] - piece.length() + (from - piece.offset()), to - from));
      }
    }
    return ranges;
  }
}
