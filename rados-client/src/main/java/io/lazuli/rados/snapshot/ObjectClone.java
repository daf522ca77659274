package io.lazuli.rados.snapshot;

import io.lazuli.rados.data.Extent;
import java.util.List;

/**
 * One stored state of an object.
 *
 * @param id the clone's id, or {@link #HEAD} for the present state
 * @param snapshots the snapshots that see this state, oldest first
 * @param overlap the ranges that it shares with the next newer state
 */
public record ObjectClone(long id, List<Long> snapshots, List<Extent> overlap, long size) {
  /** The id of the present state of every object. */
  public static final long HEAD = -2;
}
