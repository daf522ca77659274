package io.lazuli.crush;

/**
 * The weighted draw. Every item draws an exponentially distributed straw that depends on nothing
 * but itself, so changing one item's weight moves data only to or from that item.
 */
final class Straw2 {
  private static final int DRAW_BITS = 16;
  private static final int FRACTION_BITS = 44;
  private static final long[] LOGARITHMS = logarithms();

  private Straw2() {}

  /** The item with the longest straw. The arrays are parallel and not empty. */
  static int draw(int[] items, long[] weights, int input, int attempt) {
    int winner = items[0];
    long longest = Long.MIN_VALUE;
    for (int i = 0; i < items.length; i++) {
      if (weights[i] > 0) {
        int random = JenkinsHash.of(input, items[i], attempt) & (LOGARITHMS.length - 1);
        long straw = LOGARITHMS[random] / weights[i];
        if (straw > longest) {
          longest = straw;
          winner = items[i];
        }
      }
    }
    return winner;
  }

  /** log2((n + 1) / 65536) in fixed point. StrictMath gives the same bits on every platform. */
  private static long[] logarithms() {
    long[] table = new long[1 << DRAW_BITS];
    double scale = (1L << FRACTION_BITS) / StrictMath.log(2);
    for (int n = 0; n < table.length; n++) {
      table[n] = Math.round(StrictMath.log(n + 1) * scale) - ((long) DRAW_BITS << FRACTION_BITS);
    }
    return table;
  }
}
