package io.lazuli.zoned.space;

/**
 * How the sequential zones of a device are shared out.
 *
 * @param zones the zones that metadata and data can use
 * @param zoneBytes the least that each of them holds
 * @param tableBytes the size of RocksDB's live tables
 */
public record ZoneBudget(int zones, long zoneBytes, long tableBytes) {
  /** One journal, one log, two table and two data zones, and two spare for changing over. */
  public static final int MIN_ACTIVE_ZONES = 8;

  public static final int MIN_ZONES = 16;
  public static final long MIN_ZONE_BYTES = 512 << 10;

  /** Three for logs, two being filled with tables, two to flush into. */
  private static final int WORKING_METADATA_ZONES = 7;

  /** No compaction writes more than this before it frees its input. */
  private static final int COMPACTION_ZONES = 6;

  /**
   * Two being filled, one that holds uncommitted writes, one for the cleaner to copy into, and one
   * zone's worth of dead space for it to win.
   */
  private static final int WORKING_DATA_ZONES = 5;

  /** How many filled zones the tables may occupy before they are worth cleaning. */
  public int filledTableZones() {
    return zonesFor(tableBytes + tableBytes / 2);
  }

  public int metadataZones() {
    int compaction = Math.min(COMPACTION_ZONES, (int) (tableBytes / zoneBytes));
    return Math.max(
        zones / 50, WORKING_METADATA_ZONES + Math.max(1, filledTableZones()) + compaction);
  }

  /** The most live object data. The slack keeps cleaning a full device at a bearable cost. */
  public long dataCapacityBytes() {
    int slack = WORKING_DATA_ZONES + zones / 32;
    return Math.max(0, zones - metadataZones() - slack) * zoneBytes;
  }

  /** Cleaning is worth its cost only when no more than this many zones are spare. */
  public int cleaningThreshold() {
    return 3 + Math.min(16, zones / 128);
  }

  private int zonesFor(long bytes) {
    return (int) ((bytes + zoneBytes - 1) / zoneBytes);
  }
}
