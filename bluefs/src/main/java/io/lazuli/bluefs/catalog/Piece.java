package io.lazuli.bluefs.catalog;

import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.List;

/** Bytes of a file that are adjacent on one volume. The length need not be whole blocks. */
public record Piece(VolumeId volume, long offset, long length) {
  private static final long MAX_BYTES = 1L << 56;

  public Piece {
    if (offset < 0 || offset > MAX_BYTES || length <= 0 || length > MAX_BYTES) {
      throw new IllegalArgumentException("not a piece: " + length + " bytes at " + offset);
    }
  }

  /** The pieces that hold {@code bytes} written to {@code extents}, less the final padding. */
  public static List<Piece> of(VolumeId volume, List<Extent> extents, long bytes) {
    List<Piece> pieces = new ArrayList<>(extents.size());
    long left = bytes;
    for (Extent extent : extents) {
      pieces.add(new Piece(volume, extent.offset(), Math.min(left, extent.length())));
      left -= extent.length();
    }
    return pieces;
  }

  /** The whole blocks that the piece touches. */
  public Extent blocks() {
    return Extent.between(Blocks.roundDown(offset), Blocks.roundUp(offset + length));
  }
}
