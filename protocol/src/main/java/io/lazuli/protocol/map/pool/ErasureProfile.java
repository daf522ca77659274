package io.lazuli.protocol.map.pool;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A named erasure code, as Ceph's key-value settings. The monitors check a profile before they
 * store it, and never change one that a pool uses.
 */
public record ErasureProfile(String name, Map<String, String> settings) {
  public static final int DEFAULT_STRIPE_UNIT_BYTES = 4096;

  public ErasureProfile {
    settings = Collections.unmodifiableMap(new TreeMap<>(settings));
  }

  /** Reed-Solomon with {@code k} data shards and {@code m} parity shards. */
  public static ErasureProfile of(String name, int k, int m) {
    return new ErasureProfile(
        name, Map.of("plugin", "isa", "k", Integer.toString(k), "m", Integer.toString(m)));
  }

  /** k. */
  public int dataShards() {
    return number("k", 2);
  }

  /** m. */
  public int parityShards() {
    return number("m", 2);
  }

  /** k + m. */
  public int shards() {
    return dataShards() + parityShards();
  }

  /** How many consecutive bytes of an object go to one shard; a multiple of 4 KiB. */
  public int stripeUnitBytes() {
    return number("stripe_unit", DEFAULT_STRIPE_UNIT_BYTES);
  }

  private int number(String key, int fallback) {
    String text = settings.get(key);
    return text == null ? fallback : Integer.parseInt(text);
  }
}
