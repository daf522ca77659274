package io.lazuli.osd.snapshots;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EFBIG;
import static io.lazuli.protocol.encoding.Errno.EINVAL;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps what a write would take from the snapshots, by sharing the old head with a new clone. */
public final class CloneOnWrite {
  /** Beyond this the shortest runs are forgotten, which only makes a clone seem more different. */
  static final int MAX_OVERLAP_RUNS = 1024;

  /** Once all clones together have so many, the newest keeps only its longest. */
  private static final int MAX_RUNS_OF_ALL_CLONES = 65_536;

  private CloneOnWrite() {}

  /**
   * The snapshots that exist as far as a write is concerned: the pool's own if it has pool
   * snapshots, or else those that the writer names, less the ones that were removed.
   *
   * @throws Refusal if the writer's are out of order
   */
  public static SnapContext contextOf(OsdOpRequest write, Pool pool) {
    PoolSnapshots known = pool.snapshots();
    if (known.sequence() != 0
        && pool.has(PoolFlag.POOL_SNAPS)
        && !write.has(RequestFlags.ENFORCE_SNAP_CONTEXT)) {
      return new SnapContext(known.sequence(), known.idsNewestFirst());
    }
    SnapContext sent = write.snapContext();
    Refusal.unless(sent.isValid(), EINVAL);
    if (sent.snapshots().isEmpty()) {
      return sent;
    }
    return new SnapContext(
        sent.sequence(),
        sent.snapshots().stream().filter(id -> !known.removed().contains(id)).toList());
  }

  /**
   * Returns the head's snapshot set after a write, and puts the making of a clone in front of the
   * write's changes if a snapshot was taken since the last one.
   */
  public static SnapSet apply(
      @Nullable ObjectState before,
      SnapContext context,
      WriteVersion version,
      List<Change> changes) {
    SnapSet old = before == null ? SnapSet.EMPTY : before.snapSet();
    long sequence = Math.max(old.sequence(), context.sequence());
    List<Long> unserved = newerThan(old.sequence(), context.snapshots());
    boolean needsClone = before != null && !before.whiteout() && !unserved.isEmpty();
    if (before == null || (!needsClone && old.clones().isEmpty())) {
      return sequence == old.sequence() ? old : new SnapSet(sequence, List.of());
    }
    Ranges changed = changedRanges(before, changes);
    List<SnapSet.Clone> clones = new ArrayList<>(old.clones());
    if (needsClone) {
      long served = clones.stream().mapToLong(clone -> clone.snapshots().size()).sum();
      Refusal.unless(served + unserved.size() <= Limits.SNAPSHOTS_PER_OBJECT, EFBIG);
      long id = context.sequence();
      clones.add(
          new SnapSet.Clone(id, List.copyOf(unserved), before.size(), Ranges.of(0, before.size())));
      ObjectState frozen = before.restamped(version, SnapSet.EMPTY, List.of());
      changes.addAll(
          0, List.of(new Change.Copy(HEAD, id, before.size()), new Change.SetState(id, frozen)));
    }
    SnapSet.Clone newest = clones.get(clones.size() - 1);
    long runs = 0;
    for (SnapSet.Clone clone : clones) {
      runs += clone.overlap().runs().size();
    }
    int maxRuns = runs > MAX_RUNS_OF_ALL_CLONES ? 1 : MAX_OVERLAP_RUNS;
    clones.set(
        clones.size() - 1, newest.withOverlap(newest.overlap().minus(changed).longest(maxRuns)));
    return new SnapSet(sequence, clones);
  }

  private static List<Long> newerThan(long id, List<Long> newestFirst) {
    int count = 0;
    while (count < newestFirst.size() && newestFirst.get(count) > id) {
      count++;
    }
    return count == 0 ? List.of() : newestFirst.subList(0, count);
  }

  private static Ranges changedRanges(ObjectState before, List<Change> changes) {
    List<Range> changed = new ArrayList<>();
    for (Change change : changes) {
      if (change instanceof Change.Write write) {
        changed.add(new Range(write.offset(), write.data().readableBytes()));
      } else if (change instanceof Change.Zero zero) {
        changed.add(new Range(zero.offset(), zero.length()));
      } else if (change instanceof Change.Truncate truncate) {
        changed.add(new Range(truncate.size(), Math.max(0, before.size() - truncate.size())));
      } else if (change instanceof Change.Remove) {
        changed.add(new Range(0, before.size()));
      } else if (change instanceof Change.Copy rollback) {
        changed.addAll(differenceFromHead(before, rollback.sourceSnap()).runs());
      }
    }
    return Ranges.covering(changed);
  }

  /** A byte is the same in a clone and the head if it is in every overlap between them. */
  private static Ranges differenceFromHead(ObjectState head, long cloneId) {
    Ranges all = Ranges.of(0, head.size());
    Ranges same = all;
    for (SnapSet.Clone clone : head.snapSet().clones()) {
      if (clone.id() >= cloneId) {
        same = same.intersect(clone.overlap());
      }
    }
    return all.minus(same);
  }
}
