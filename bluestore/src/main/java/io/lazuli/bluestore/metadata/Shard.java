package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.List;

/**
 * The stored form of one shard of an extent map: the pieces of a fixed span of the object, in
 * order. A write therefore rewrites the same small amount of metadata in an object of any size.
 */
public final class Shard {
  public static final int SPAN_SHIFT = 18;
  public static final int SPAN_BYTES = 1 << SPAN_SHIFT;

  private static final int VERSION = 1;
  private static final int UNIT_MASK = 0x7;
  private static final int AFTER_HOLE = 0x8;
  private static final int PARTIAL = 0x10;
  private static final int COMPRESSED = 0x20;
  private static final int MAX_CONTENT_BYTES = SPAN_BYTES + (2 << Blob.MAX_UNIT_SHIFT);
  private static final long MAX_ADDRESS = 1L << 62;

  private Shard() {}

  /** Returns the index of the shard that holds an offset. */
  public static int indexOf(int offset) {
    return offset >> SPAN_SHIFT;
  }

  /** Returns the offset at which the shard that holds an offset ends. */
  public static int endOf(int offset) {
    return (indexOf(offset) + 1) << SPAN_SHIFT;
  }

  public static Bytes encode(int index, List<Piece> pieces) {
    Encoder out = new Encoder(32 + pieces.size() * 16).u8(VERSION);
    int offset = index << SPAN_SHIFT;
    long address = 0;
    for (Piece piece : pieces) {
      Blob blob = piece.blob();
      int hole = piece.offset() - offset;
      int tail = blob.contentBytes() - piece.skip() - piece.length();
      boolean partial = piece.skip() != 0 || tail != 0;
      int flags = (hole == 0 ? 0 : AFTER_HOLE) | (partial ? PARTIAL : 0);
      out.u8(flags | (blob.isCompressed() ? COMPRESSED : 0) | (blob.unitShift() - Block.SHIFT));
      if (hole != 0) {
        out.varint(hole);
      }
      if (partial) {
        out.varint(piece.skip()).varint(tail);
      }
      if (blob.isCompressed()) {
        out.varint(blob.compressedBytes()).varint(blob.contentBytes()).varint(blob.places().size());
      }
      for (Extent place : blob.places()) {
        out.signed((place.offset() - address) >> Block.SHIFT);
        out.varint(place.length() >> Block.SHIFT);
        address = place.offset() + place.length();
      }
      for (int checksum : blob.checksums()) {
        out.u32(checksum);
      }
      offset = piece.end();
    }
    return Bytes.wrap(out.finish());
  }

  public static List<Piece> decode(int index, Bytes value) {
    Reader reader = new Reader(new Decoder("an extent map", value.array()).version(VERSION), index);
    List<Piece> pieces = new ArrayList<>();
    while (reader.in.remaining() > 0) {
      pieces.add(reader.piece());
    }
    return pieces;
  }

  /** Follows the offset and the address from which the next piece's own are counted. */
  private static final class Reader {
    private final Decoder in;
    private final int spanEnd;
    private int offset;
    private long address;

    Reader(Decoder in, int index) {
      this.in = in;
      this.offset = index << SPAN_SHIFT;
      this.spanEnd = offset + SPAN_BYTES;
    }

    Piece piece() {
      int flags = in.bounded(UNIT_MASK | AFTER_HOLE | PARTIAL | COMPRESSED);
      int start = offset + ((flags & AFTER_HOLE) == 0 ? 0 : in.bounded(SPAN_BYTES));
      int skip = (flags & PARTIAL) == 0 ? 0 : in.bounded(MAX_CONTENT_BYTES);
      int tail = (flags & PARTIAL) == 0 ? 0 : in.bounded(MAX_CONTENT_BYTES);
      Blob blob =
          (flags & COMPRESSED) == 0 ? plain((flags & UNIT_MASK) + Block.SHIFT) : compressed();
      int length = blob.contentBytes() - skip - tail;
      if (length <= 0 || length > spanEnd - start) {
        throw in.damaged("a piece is empty or leaves its shard");
      }
      offset = start + length;
      return new Piece(start, length, blob, skip);
    }

    private Blob plain(int unitShift) {
      if (unitShift > Blob.MAX_UNIT_SHIFT) {
        throw in.damaged("a checksum unit is too large");
      }
      Extent place = place();
      int[] checksums = checksums(Blob.units((int) place.length(), unitShift));
      return new Blob(List.of(place), unitShift, checksums, 0, 0);
    }

    private Blob compressed() {
      int compressedBytes = in.bounded(1 << Blob.MAX_UNIT_SHIFT);
      int originalBytes = in.bounded(1 << Blob.MAX_UNIT_SHIFT);
      List<Extent> places = new ArrayList<>();
      for (int left = in.bounded(Block.roundUp(compressedBytes) / Block.BYTES); left > 0; left--) {
        places.add(place());
      }
      Blob blob =
          new Blob(places, Blob.MAX_UNIT_SHIFT, checksums(1), compressedBytes, originalBytes);
      if (compressedBytes == 0 || blob.storedBytes() != Block.roundUp(compressedBytes)) {
        throw in.damaged("compressed data does not fill its blocks");
      }
      return blob;
    }

    private Extent place() {
      long start = address + (in.signed() << Block.SHIFT);
      long length = (long) in.bounded(MAX_CONTENT_BYTES / Block.BYTES) << Block.SHIFT;
      if (start < 0 || start > MAX_ADDRESS || length == 0) {
        throw in.damaged("a piece has no valid place");
      }
      address = start + length;
      return new Extent(start, length);
    }

    private int[] checksums(int count) {
      int[] checksums = new int[count];
      for (int i = 0; i < count; i++) {
        checksums[i] = in.u32();
      }
      return checksums;
    }
  }
}
