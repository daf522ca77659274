package io.lazuli.protocol.map;

import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A placement group, written {@code 2.1f}: the objects of one pool whose hashes end in the bits of
 * {@code seed}.
 */
public record PgId(long pool, int seed) implements Comparable<PgId> {
  private static final Pattern TEXT = Pattern.compile("(\\d{1,18})\\.(\\p{XDigit}{1,8})");

  /**
   * Reads {@code POOL.SEED}, with the seed in hexadecimal.
   *
   * @throws IllegalArgumentException if the text has another form
   */
  public static PgId parse(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + ByteString.printable(text) + "' is not a PG id such as 1.2f");
    }
    return new PgId(Long.parseLong(parts.group(1)), Integer.parseUnsignedInt(parts.group(2), 16));
  }

  /** Reads Ceph's form, which has a version in front and an obsolete field behind. */
  public static PgId decode(Decoder in) {
    in.skip(1);
    PgId pg = new PgId(in.u64(), in.u32());
    in.skip(Integer.BYTES);
    return pg;
  }

  public void encode(Encoder out) {
    out.u8(1).u64(pool).u32(seed).u32(-1);
  }

  /** How many low bits of their hashes this group's objects share, in a pool of this many PGs. */
  public int splitBits(int pgCount) {
    return PgHashing.sharedBits(seed, pgCount);
  }

  /** Whether an object with this hash belongs here, in a pool of this many PGs. */
  public boolean contains(int hash, int pgCount) {
    return PgHashing.fold(hash, pgCount) == seed;
  }

  /** The group that held this one's objects when the pool had fewer PGs; perhaps itself. */
  public PgId ancestor(int earlierPgCount) {
    return new PgId(pool, PgHashing.fold(seed, earlierPgCount));
  }

  /** The new groups that take objects from this one when the pool grows, in ascending order. */
  public List<PgId> children(int oldPgCount, int newPgCount) {
    List<PgId> children = new ArrayList<>();
    if (seed < oldPgCount) {
      int stride = 1 << splitBits(oldPgCount);
      for (int child = seed + stride; child < newPgCount; child += stride) {
        children.add(new PgId(pool, child));
      }
    }
    return children;
  }

  @Override
  public int compareTo(PgId other) {
    int byPool = Long.compare(pool, other.pool);
    return byPool != 0 ? byPool : Integer.compareUnsigned(seed, other.seed);
  }

  @Override
  public int hashCode() {
    // The default would make neighbouring pools' groups collide.
    return Long.hashCode(pool) * 0x9e3779b9 + seed;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof PgId that && pool == that.pool && seed == that.seed;
  }

  @Override
  public String toString() {
    return pool + "." + Integer.toHexString(seed);
  }
}
