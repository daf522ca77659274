package io.lazuli.zoned;

/**
 * One zone, as the device reported it.
 *
 * @param start the device offset of the zone
 * @param capacityBytes how much of the zone can be written; may be less than the zone size
 * @param writtenBytes the write pointer, relative to {@code start}. A full or read-only zone gives
 *     its capacity, however little was written to it; a conventional or offline zone gives zero
 */
public record Zone(int index, long start, long capacityBytes, long writtenBytes, Zone.State state) {
  /** The condition of a zone. */
  public enum State {
    /** Has no write pointer, may be overwritten, and cannot be reset. */
    CONVENTIONAL,
    EMPTY,
    /** Partly written, whether open or closed. Counts against the device's limit. */
    ACTIVE,
    FULL,
    READ_ONLY,
    OFFLINE;

    /** Whether the zone has a write pointer that can be moved or reset. */
    public boolean isUsable() {
      return this == EMPTY || this == ACTIVE || this == FULL;
    }
  }

  /** The device offset at which the next write must start. */
  public long writePointer() {
    return start + writtenBytes;
  }

  /** The device offset after the last byte that can be written. */
  public long end() {
    return start + capacityBytes;
  }
}
