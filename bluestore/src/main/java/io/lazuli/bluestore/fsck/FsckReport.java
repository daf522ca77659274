package io.lazuli.bluestore.fsck;

import io.lazuli.bluestore.ObjectId;
import java.util.List;

/**
 * What a check of a store found.
 *
 * @param objects how many objects were checked
 * @param recordBytes the keys and values of their records and extent maps, attributes included
 * @param verifiedBytes how much object data a deep check read and found intact
 * @param findings the first {@link #MAX_FINDINGS} faults
 * @param undecodable the objects whose metadata cannot be decoded; no repair mends anything else
 *     before a transaction has removed them
 * @param mended how many faults a repair has mended
 * @param remaining how many faults the store still has
 */
public record FsckReport(
    long objects,
    long recordBytes,
    long verifiedBytes,
    List<Finding> findings,
    List<ObjectId> undecodable,
    long mended,
    long remaining) {
  public static final int MAX_FINDINGS = 1000;

  /** One fault, and whether a repair mends it. */
  public record Finding(String description, boolean mendable) {}

  /** Tells whether the check found nothing at all. */
  public boolean isClean() {
    return findings.isEmpty();
  }
}
