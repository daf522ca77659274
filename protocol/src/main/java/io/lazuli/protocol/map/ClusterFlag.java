package io.lazuli.protocol.map;

import io.lazuli.protocol.encoding.Flag;

/** The switches of {@code ceph osd set}, at Ceph's bit positions. */
public enum ClusterFlag implements Flag {
  /** Set only by old releases of Ceph; Lazuli marks pools full instead. */
  FULL(1),
  PAUSERD(2),
  PAUSEWR(3),
  NOUP(5),
  NODOWN(6),
  NOOUT(7),
  NOIN(8),
  NOBACKFILL(9),
  NORECOVER(10),
  NOSCRUB(11),
  NODEEP_SCRUB(12),
  /** No backfill of PGs that are merely misplaced. */
  NOREBALANCE(14),
  NOSNAPTRIM(21);

  private final int bit;

  ClusterFlag(int bit) {
    this.bit = bit;
  }

  @Override
  public int bit() {
    return bit;
  }

  @Override
  public String word() {
    return this == NODEEP_SCRUB ? "nodeep-scrub" : Flag.super.word();
  }
}
