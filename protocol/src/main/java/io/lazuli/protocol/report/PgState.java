package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Flag;
import java.util.Set;

/**
 * What a PG is doing. A PG has several states at once; they are declared in the order in which Ceph
 * prints them.
 */
public enum PgState implements Flag {
  /** Set by the monitor: the primary that last reported is down. */
  STALE(0),
  CREATING(1),
  /** Serves clients. */
  ACTIVE(2),
  ACTIVATING(3),
  /** Every object has all its copies. */
  CLEAN(4),
  RECOVERY_WAIT(5),
  RECOVERY_TOOFULL(6),
  RECOVERING(7),
  /** Waits for OSDs that may hold acknowledged writes. */
  DOWN(8),
  RECOVERY_UNFOUND(9),
  BACKFILL_UNFOUND(10),
  /** The acting set is smaller than the size of the pool. */
  UNDERSIZED(11),
  /** Some objects lack copies. */
  DEGRADED(12),
  /** The acting set differs from the up set. */
  REMAPPED(13),
  SCRUBBING(14),
  DEEP(15),
  INCONSISTENT(16),
  PEERING(17),
  REPAIR(18),
  BACKFILL_WAIT(19),
  BACKFILLING(20),
  BACKFILL_TOOFULL(21),
  /** No reachable OSD has enough of the PG. */
  INCOMPLETE(22),
  /** Has peered, but is below min_size and so serves no client. */
  PEERED(23),
  SNAPTRIM(24),
  SNAPTRIM_WAIT(25),
  FAILED_REPAIR(26),
  /** Its read lease has run out. */
  LAGGY(27),
  /** Waits for the read lease of an earlier primary to end. */
  WAIT(28);

  private final int bit;

  PgState(int bit) {
    this.bit = bit;
  }

  @Override
  public int bit() {
    return bit;
  }

  /** Such as {@code active+clean}; {@code unknown} for no state at all. */
  public static String describe(Set<PgState> states) {
    return states.isEmpty() ? "unknown" : Flag.join(Flag.copyOf(states), "+");
  }
}
