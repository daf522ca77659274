package io.lazuli.rados.listing;

import io.lazuli.rados.data.Bytes;

/**
 * A place in the listing order of a pool. It is a plain value, which may be stored, and stays valid
 * when placement groups move or split.
 *
 * @param position an object's hash with its bits reversed, or 2<sup>32</sup> for the end
 * @param token what an OSD needs to go on among the objects at that position; empty for the first
 */
public record Cursor(long position, Bytes token) {
  /** The place before all objects. */
  public static final Cursor START = at(0);

  /** The place after all objects. */
  public static final Cursor END = at(1L << 32);

  /** Checks the range of the position. */
  public Cursor {
    if (position < 0 || position > 1L << 32) {
      throw new IllegalArgumentException("not a listing position: " + position);
    }
  }

  /** The place before all objects at this position. */
  public static Cursor at(long position) {
    return new Cursor(position, Bytes.EMPTY);
  }
}
