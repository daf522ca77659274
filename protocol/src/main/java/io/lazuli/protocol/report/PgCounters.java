package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The numbers of one PG, or their sum over many. Immutable. */
public final class PgCounters {
  /** Encoded by position, so new ones go last. */
  public enum Counter {
    /** The sizes of objects and clones, each counted once. */
    BYTES,
    /** Heads and clones. */
    OBJECTS,
    OBJECT_CLONES,
    OBJECTS_MISSING_ON_PRIMARY,
    /** Copies or shards that do not exist anywhere. */
    OBJECTS_DEGRADED,
    /** Copies or shards that exist, but not where they belong. */
    OBJECTS_MISPLACED,
    OBJECTS_UNFOUND,
    SCRUB_ERRORS,
    // Running totals, which may start again from zero under a new primary.
    READ,
    READ_BYTES,
    WRITE,
    WRITE_BYTES,
    OBJECTS_RECOVERED,
    BYTES_RECOVERED;

    /** Ceph's name, such as "num_objects". */
    public String field() {
      return "num_" + name().toLowerCase(Locale.ROOT);
    }
  }

  private static final int COUNT = Counter.values().length;

  public static final PgCounters ZERO = new PgCounters(new long[COUNT]);

  private final long[] values;

  private PgCounters(long[] values) {
    this.values = values;
  }

  public long get(Counter counter) {
    return values[slot(counter)];
  }

  public PgCounters with(Counter counter, long value) {
    long[] changed = values.clone();
    changed[slot(counter)] = value;
    return new PgCounters(changed);
  }

  public PgCounters plus(PgCounters other) {
    return sum(List.of(this, other));
  }

  public static PgCounters sum(Collection<PgCounters> all) {
    long[] sum = new long[COUNT];
    for (PgCounters counters : all) {
      for (int i = 0; i < COUNT; i++) {
        sum[i] += counters.values[i];
      }
    }
    return new PgCounters(sum);
  }

  /** How much each counter has grown; zero for one that has shrunk. */
  public PgCounters growthSince(PgCounters earlier) {
    long[] growth = new long[COUNT];
    Arrays.setAll(growth, i -> Math.max(0, values[i] - earlier.values[i]));
    return new PgCounters(growth);
  }

  void encode(Encoder out) {
    out.u32(COUNT);
    for (long value : values) {
      out.u64(value);
    }
  }

  static PgCounters decode(Decoder in) {
    long[] sent = new long[in.count(Long.BYTES)];
    Arrays.setAll(sent, i -> in.u64());
    return new PgCounters(Arrays.copyOf(sent, COUNT));
  }

  @SuppressWarnings("EnumOrdinal") // The position is the format.
  private static int slot(Counter counter) {
    return counter.ordinal();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PgCounters that && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
