package io.lazuli.crush;

/** Bob Jenkins' 1996 hash, and the two integer hashes that CRUSH builds from its mixing step. */
public final class JenkinsHash {
  private static final int GOLDEN_RATIO = 0x9e3779b9;
  private static final int SEED = 1315423911;
  private static final int FIRST_SALT = 231232;
  private static final int SECOND_SALT = 1232;
  private static final int BLOCK_BYTES = 12;

  // The three words as the last mixing step left them.
  private int a;
  private int b;
  private int c;

  private JenkinsHash() {}

  /** Hashes a byte string with an initial value of zero. */
  public static int of(byte[] key) {
    JenkinsHash words = new JenkinsHash();
    words.a = GOLDEN_RATIO;
    words.b = GOLDEN_RATIO;
    int at = 0;
    for (; key.length - at >= BLOCK_BYTES; at += BLOCK_BYTES) {
      words.mix(words.a + word(key, at), words.b + word(key, at + 4), words.c + word(key, at + 8));
    }
    // The lowest byte of the third word is kept for the length.
    int last = (word(key, at + 8) << Byte.SIZE) + key.length;
    return words.mix(words.a + word(key, at), words.b + word(key, at + 4), words.c + last);
  }

  /** Hashes two integers. */
  public static int of(int first, int second) {
    JenkinsHash words = new JenkinsHash();
    int hash = words.mix(first, second, SEED ^ first ^ second);
    int mixedSecond = words.b;
    hash = words.mix(FIRST_SALT, words.a, hash);
    return words.mix(mixedSecond, SECOND_SALT, hash);
  }

  /** Hashes three integers. */
  public static int of(int first, int second, int third) {
    JenkinsHash words = new JenkinsHash();
    int hash = words.mix(first, second, SEED ^ first ^ second ^ third);
    int mixedFirst = words.a;
    int mixedSecond = words.b;
    hash = words.mix(third, FIRST_SALT, hash);
    int mixedThird = words.a;
    int firstSalt = words.b;
    hash = words.mix(SECOND_SALT, mixedFirst, hash);
    int secondSalt = words.a;
    hash = words.mix(mixedSecond, firstSalt, hash);
    return words.mix(secondSalt, mixedThird, hash);
  }

  /** A little-endian word; bytes beyond the end count as zero. */
  private static int word(byte[] key, int from) {
    int word = 0;
    for (int at = Math.min(from + Integer.BYTES, key.length) - 1; at >= from; at--) {
      word = (word << Byte.SIZE) | Byte.toUnsignedInt(key[at]);
    }
    return word;
  }

  private int mix(int x, int y, int z) {
    x = (x - y - z) ^ (z >>> 13);
    y = (y - z - x) ^ (x << 8);
    z = (z - x - y) ^ (y >>> 13);
    x = (x - y - z) ^ (z >>> 12);
    y = (y - z - x) ^ (x << 16);
    z = (z - x - y) ^ (y >>> 5);
    a = (x - y - z) ^ (z >>> 3);
    b = (y - z - a) ^ (a << 10);
    c = (z - a - b) ^ (b >>> 15);
    return c;
  }
}
