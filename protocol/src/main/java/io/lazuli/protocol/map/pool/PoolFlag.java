package io.lazuli.protocol.map.pool;

import io.lazuli.protocol.encoding.Flag;

/** The switches of one pool, at Ceph's bit positions. */
public enum PoolFlag implements Flag {
  /** The id of the pool is hashed into its placement. Always set in Lazuli. */
  HASHPSPOOL(0),
  /** Writes are refused: an OSD of the pool is full, or the quota is reached. */
  FULL(1),
  /** Always set on an erasure-coded pool of Lazuli. */
  EC_OVERWRITES(2),
  NODELETE(4),
  NOPGCHANGE(5),
  NOSIZECHANGE(6),
  WRITE_FADVISE_DONTNEED(7),
  NOSCRUB(8),
  NODEEP_SCRUB(9),
  /** The quota is reached; {@link #FULL} is then set too. */
  FULL_QUOTA(10),
  NEARFULL(11),
  BACKFILLFULL(12),
  /** Clients keep the snapshots. Once set it stays, and excludes {@link #POOL_SNAPS}. */
  SELFMANAGED_SNAPS(13),
  /** The pool has had named snapshots. */
  POOL_SNAPS(14);

  private final int bit;

  PoolFlag(int bit) {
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
