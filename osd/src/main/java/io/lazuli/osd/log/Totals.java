package io.lazuli.osd.log;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;

/**
 * What a PG holds, counted once however many copies there are. Every log entry carries the totals
 * after it, so they cost no key of their own and follow the log through peering.
 *
 * @param bits how many hash bits the PG's objects shared when they were counted
 * @param exact false from a split or a loss until the primary has counted again
 * @param objects heads and clones
 */
public record Totals(int bits, boolean exact, long objects, long clones, long bytes) {
  static Totals decode(Decoder in) {
    return new Totals(
        in.bounded(Integer.SIZE), Fields.flag(in), in.signed(), in.signed(), in.signed());
  }

  /** The exact totals of an empty PG. */
  public static Totals none(int bits) {
    return new Totals(bits, true, 0, 0, 0);
  }

  void encode(Encoder out) {
    Fields.put(out.varint(bits), exact);
    out.signed(objects).signed(clones).signed(bytes);
  }

  public Totals plus(long moreObjects, long moreClones, long moreBytes) {
    return new Totals(bits, exact, objects + moreObjects, clones + moreClones, bytes + moreBytes);
  }

  public Totals inexact() {
    return new Totals(bits, false, objects, clones, bytes);
  }

  /** The share to expect in a PG that was split from the counted one. */
  public Totals narrowedTo(int newBits) {
    int halvings = newBits - bits;
    return halvings <= 0
        ? this
        : new Totals(newBits, false, objects >> halvings, clones >> halvings, bytes >> halvings);
  }
}
