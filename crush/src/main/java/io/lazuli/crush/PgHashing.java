package io.lazuli.crush;

/** From an object's name to its placement group, exactly as stock Ceph clients compute it. */
public final class PgHashing {
  private static final byte NAMESPACE_SEPARATOR = 0x1f;

  private PgHashing() {}

  /**
   * The hash that places an object.
   *
   * @param namespace empty for the default namespace
   * @param key the object's locator key if it has one, otherwise its name
   */
  public static int objectHash(byte[] namespace, byte[] key) {
    if (namespace.length == 0) {
      return JenkinsHash.of(key);
    }
    byte[] joined = new byte[namespace.length + 1 + key.length];
    System.arraycopy(namespace, 0, joined, 0, namespace.length);
    joined[namespace.length] = NAMESPACE_SEPARATOR;
    System.arraycopy(key, 0, joined, namespace.length + 1, key.length);
    return JenkinsHash.of(joined);
  }

  /**
   * Which of {@code count} groups holds a hash. Raising the count by one splits one group and
   * leaves all others alone.
   */
  public static int fold(int hash, int count) {
    int mask = (1 << bitsFor(count)) - 1;
    return (hash & mask) < count ? hash & mask : hash & (mask >>> 1);
  }

  /** How many low bits all hashes in group {@code seed} of {@code count} have in common. */
  public static int sharedBits(int seed, int count) {
    int bits = bitsFor(count);
    boolean siblingExists = bits == 0 || (seed | (1 << (bits - 1))) < count;
    return siblingExists ? bits : bits - 1;
  }

  private static int bitsFor(int count) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
  }
}
