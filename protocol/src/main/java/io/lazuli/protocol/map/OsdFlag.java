package io.lazuli.protocol.map;

import io.lazuli.protocol.encoding.Flag;

/** The state of one OSD, at Ceph's bit positions. */
public enum OsdFlag implements Flag {
  UP(1),
  /** The monitors marked it out, and mark it in again when it returns. */
  AUTOOUT(2),
  /** It has never booted. */
  NEW(3),
  FULL(4),
  NEARFULL(5),
  /** Too full to be a target of backfill. */
  BACKFILLFULL(6),
  /** Its device is gone for good; a new one may boot with its id. */
  DESTROYED(7),
  NOUP(8),
  NODOWN(9),
  NOIN(10),
  NOOUT(11);

  private final int bit;

  OsdFlag(int bit) {
    this.bit = bit;
  }

  @Override
  public int bit() {
    return bit;
  }
}
