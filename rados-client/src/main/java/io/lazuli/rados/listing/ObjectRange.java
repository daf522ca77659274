package io.lazuli.rados.listing;

/** The objects from {@code start} up to, but without, the hash position {@code end}. */
public record ObjectRange(Cursor start, long end) {
  /** The whole pool. */
  public static final ObjectRange ALL = new ObjectRange(Cursor.START, Cursor.END.position());

  /** Checks the range of the end. */
  public ObjectRange {
    if (end < 0 || end > Cursor.END.position()) {
      throw new IllegalArgumentException("not a listing position: " + end);
    }
  }

  /** Whether nothing is left to list. */
  public boolean isEmpty() {
    return start.position() >= end;
  }

  /** One of {@code count} disjoint parts that cover this range, for listing in parallel. */
  public ObjectRange slice(int index, int count) {
    if (index < 0 || index >= count) {
      throw new IllegalArgumentException("there is no slice " + index + " of " + count);
    }
    long width = Math.max(0, end - start.position());
    long from = start.position() + width * index / count;
    long to = start.position() + width * (index + 1) / count;
    return new ObjectRange(from == start.position() ? start : Cursor.at(from), to);
  }
}
