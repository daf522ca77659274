package io.lazuli.osd.snapshots;

import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.protocol.map.pool.SnapIdSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes removed snapshots from one object's clones. */
final class Trim {
  private Trim() {}

  /** Returns the mutation that drops the clones which serve no snapshot any more, if one is due. */
  static @Nullable Mutation of(
      @Nullable ObjectState head, SnapIdSet removed, WriteVersion version) {
    if (head == null) {
      return null;
    }
    List<Change> changes = new ArrayList<>();
    List<SnapSet.Clone> kept = new ArrayList<>();
    for (SnapSet.Clone clone : head.snapSet().clones()) {
      List<Long> live = clone.snapshots().stream().filter(id -> !removed.contains(id)).toList();
      if (live.isEmpty()) {
        changes.add(new Change.Remove(clone.id()));
        bridgeOver(clone, kept);
      } else {
        kept.add(new SnapSet.Clone(clone.id(), live, clone.size(), clone.overlap()));
      }
    }
    if (kept.equals(head.snapSet().clones())) {
      return null;
    }
    if (kept.isEmpty() && head.whiteout()) {
      return Mutation.of(head, null, changes);
    }
    SnapSet trimmed = new SnapSet(head.snapSet().sequence(), kept);
    return Mutation.of(head, head.restamped(version, trimmed, head.watchers()), changes);
  }

  /** The next older clone now borders on what followed the dropped one. */
  private static void bridgeOver(SnapSet.Clone dropped, List<SnapSet.Clone> older) {
    if (!older.isEmpty()) {
      SnapSet.Clone neighbour = older.get(older.size() - 1);
      Ranges overlap = neighbour.overlap().intersect(dropped.overlap());
      older.set(
          older.size() - 1, neighbour.withOverlap(overlap.longest(CloneOnWrite.MAX_OVERLAP_RUNS)));
    }
  }
}
