package io.lazuli.bluestore.metadata;

/**
 * A run of an object's bytes and where they are stored: one entry of its extent map.
 *
 * @param offset where the run starts in the object
 * @param length its length, never 0
 * @param blob the blocks that hold it; if plain, no checksum unit more than it needs
 * @param skip where the run starts in the blob's content
 */
public record Piece(int offset, int length, Blob blob, int skip) {
  public int end() {
    return offset + length;
  }

  /** Returns the part that lies between two offsets of the object, which must not be empty. */
  public Piece slice(int from, int to) {
    int start = Math.max(from, offset);
    int count = Math.min(to, end()) - start;
    if (count == length) {
      return this;
    }
    int first = skip + start - offset;
    if (blob.isCompressed()) {
      return new Piece(start, count, blob, first);
    }
    int dropped = first >> blob.unitShift() << blob.unitShift();
    return new Piece(start, count, blob.trim(dropped, first + count), first - dropped);
  }

  public Piece movedBy(int distance) {
    return new Piece(offset + distance, length, blob, skip);
  }

  /** Tells whether the other piece goes on where this one ends, in the object and on the device. */
  public boolean isContinuedBy(Piece next) {
    return end() == next.offset
        && next.skip == 0
        && skip + length == blob.storedBytes()
        && blob.isContinuedBy(next.blob);
  }

  public Piece join(Piece next) {
    return new Piece(offset, length + next.length, blob.join(next.blob), skip);
  }
}
