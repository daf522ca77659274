package io.lazuli.block.format;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** The features of an image, in the order of their bits. */
public enum Feature {
  LAYERING,
  STRIPING,
  EXCLUSIVE_LOCK,
  OBJECT_MAP,
  FAST_DIFF,
  DEEP_FLATTEN,
  JOURNALING,
  DATA_POOL,
  OPERATIONS,
  MIGRATING,
  NON_PRIMARY,
  DIRTY_CACHE;

  /** What librbd gives a new image. */
  public static Set<Feature> defaults() {
    return EnumSet.of(LAYERING, EXCLUSIVE_LOCK, OBJECT_MAP, FAST_DIFF, DEEP_FLATTEN);
  }

  /** The feature that the {@code rbd} command calls so. */
  public static Feature parse(String word) {
    for (Feature feature : values()) {
      if (feature.toString().equals(word)) {
        return feature;
      }
    }
    throw new IllegalArgumentException("there is no image feature '" + word + "'");
  }

  static Set<Feature> ofBits(long bits) {
    Set<Feature> features = EnumSet.allOf(Feature.class);
    features.removeIf(feature -> (bits & feature.bit()) == 0);
    return features;
  }

  static long toBits(Set<Feature> features) {
    return features.stream().mapToLong(Feature::bit).sum();
  }

  @SuppressWarnings("EnumOrdinal") // The order is the format's.
  private long bit() {
    return 1L << ordinal();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
