package io.lazuli.block.format;

import java.util.ArrayList;
import java.util.List;

/**
 * How an image's bytes lie in its objects. Stripe units go round {@code stripeCount} objects until
 * those are full; such a set of objects is a period.
 *
 * @param order an object holds 2 to this power of bytes
 */
public record Layout(int order, int stripeUnit, int stripeCount) {
  public static final int MIN_ORDER = 12;
  public static final int MAX_ORDER = 25;
  public static final Layout DEFAULT = plain(22);

  private static final int MAX_STRIPE_COUNT = 1 << 16;

  /** A run of bytes that is contiguous both in the image and in one object. */
  public record Piece(long imageOffset, long object, int objectOffset, int length) {}

  public Layout {
    if (order < MIN_ORDER || order > MAX_ORDER) {
      throw new IllegalArgumentException("the object size must be a power of two from 4K to 32M");
    }
    if (stripeUnit < 512 || (1 << order) % stripeUnit != 0) {
      throw new IllegalArgumentException(
          "the stripe unit must be 512 or more and divide the object size");
    }
    if (stripeCount < 1 || stripeCount > MAX_STRIPE_COUNT) {
      throw new IllegalArgumentException("the stripe count must be from 1 to " + MAX_STRIPE_COUNT);
    }
  }

  /** One object after the other. */
  public static Layout plain(int order) {
    return new Layout(order, 1 << order, 1);
  }

  public boolean isStriped() {
    return stripeCount != 1 || stripeUnit != objectBytes();
  }

  public int objectBytes() {
    return 1 << order;
  }

  /** How many objects an image of this size may have. */
  public long objectCount(long imageBytes) {
    long rest = imageBytes % periodBytes();
    return imageBytes / periodBytes() * stripeCount
        + Math.min(stripeCount, (rest + stripeUnit - 1) / stripeUnit);
  }

  public List<Piece> pieces(long offset, long length) {
    List<Piece> pieces = new ArrayList<>(1);
    int run = stripeCount == 1 ? objectBytes() : stripeUnit;
    for (long at = offset; at < offset + length; ) {
      long unit = at % periodBytes() / run;
      int within = (int) (at % run);
      int size = (int) Math.min(run - within, offset + length - at);
      long object = at / periodBytes() * stripeCount + unit % stripeCount;
      pieces.add(new Piece(at, object, (int) (unit / stripeCount * run) + within, size));
      at += size;
    }
    return pieces;
  }

  /** The pieces that make up the first bytes of an object. */
  public List<Piece> piecesOfObject(long object, int length) {
    List<Piece> pieces = new ArrayList<>();
    int run = stripeCount == 1 ? objectBytes() : stripeUnit;
    long first = object / stripeCount * periodBytes() + object % stripeCount * run;
    for (int at = 0; at < length; at += run) {
      pieces.add(
          new Piece(first + (long) at * stripeCount, object, at, Math.min(run, length - at)));
    }
    return pieces;
  }

  /** How many of an object's bytes lie before an offset of the image. They are its first ones. */
  public int bytesBefore(long object, long imageOffset) {
    long inPeriod = Math.min(imageOffset - object / stripeCount * periodBytes(), periodBytes());
    if (inPeriod <= 0) {
      return 0;
    }
    long stripeBytes = (long) stripeUnit * stripeCount;
    long inLastStripe = inPeriod % stripeBytes - object % stripeCount * stripeUnit;
    return (int)
        (inPeriod / stripeBytes * stripeUnit + Math.max(0, Math.min(stripeUnit, inLastStripe)));
  }

  private long periodBytes() {
    return (long) objectBytes() * stripeCount;
  }
}
