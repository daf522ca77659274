package io.lazuli.rados.snapshot;

import java.util.List;

/**
 * The self-managed snapshots that a write must preserve.
 *
 * @param sequence the newest id ever taken for these objects, even if since removed
 * @param snapshots the ids that exist, newest first
 */
public record SnapContext(long sequence, List<Long> snapshots) {
  /** For objects that have never had a snapshot. */
  public static final SnapContext NONE = new SnapContext(0, List.of());

  /** Checks the order of the ids. */
  public SnapContext {
    snapshots = List.copyOf(snapshots);
    long limit = sequence;
    for (long id : snapshots) {
      if (id > limit || id <= 0) {
        throw new IllegalArgumentException(
            "snapshot ids must fall from at most " + sequence + ", not " + snapshots);
      }
      limit = id - 1;
    }
  }
}
