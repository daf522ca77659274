package io.lazuli.crush;

/** CRUSH weights are fixed-point numbers with 16 fractional bits; by custom 1.0 is one TiB. */
public final class Weights {
  /** The weight 1.0. As a reweight it means fully in. */
  public static final int ONE = 0x10000;

  private static final long BYTES_PER_UNIT = (1L << 40) / ONE;

  private Weights() {}

  /** The fixed-point form of a decimal weight, rounded down as Ceph rounds it. */
  public static long of(double weight) {
    return (long) (weight * ONE);
  }

  /** The weight of a device of this size; never zero, however small the device. */
  public static long ofCapacity(long capacityBytes) {
    return Math.max(1, (capacityBytes + BYTES_PER_UNIT / 2) / BYTES_PER_UNIT);
  }

  /** The decimal form of a fixed-point weight. */
  public static double toDouble(long weight) {
    return (double) weight / ONE;
  }
}
