package io.lazuli.protocol.map;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** The version of a cluster map. The first map is epoch 1, and every change adds one. */
public record Epoch(int value) implements Comparable<Epoch> {
  /** Before the first map; also "never". */
  public static final Epoch ZERO = new Epoch(0);

  public static final Epoch FIRST = new Epoch(1);

  public static Epoch decode(Decoder in) {
    return new Epoch(in.u32());
  }

  public void encode(Encoder out) {
    out.u32(value);
  }

  public static Epoch max(Epoch a, Epoch b) {
    return a.isAfter(b) ? a : b;
  }

  public static Epoch min(Epoch a, Epoch b) {
    return a.isBefore(b) ? a : b;
  }

  public Epoch next() {
    return new Epoch(value + 1);
  }

  public Epoch previous() {
    return new Epoch(value - 1);
  }

  public boolean isBefore(Epoch other) {
    return compareTo(other) < 0;
  }

  public boolean isAfter(Epoch other) {
    return compareTo(other) > 0;
  }

  public boolean isAtLeast(Epoch other) {
    return compareTo(other) >= 0;
  }

  @Override
  public int compareTo(Epoch other) {
    return Integer.compareUnsigned(value, other.value);
  }

  @Override
  public String toString() {
    return Integer.toUnsignedString(value);
  }
}
