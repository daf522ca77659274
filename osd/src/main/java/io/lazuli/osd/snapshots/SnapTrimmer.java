package io.lazuli.osd.snapshots;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.pool.SnapIdSet;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives back the space of removed snapshots, in the background, on a placement group's primary.
 *
 * <p>It walks the object names, where clones stand next to their heads. There is no index from
 * snapshots to objects, so recovery, backfill and splits have none to keep true; instead every new
 * primary walks once. A group without clones is not walked at all.
 */
public final class SnapTrimmer {
  private static final int NAMES_PER_STEP = 256;
  private static final int OBJECTS_PER_STEP = 8;
  private static final Duration BETWEEN_STEPS = Duration.ofMillis(1);
  private static final Duration BEFORE_RETRY = Duration.ofSeconds(1);

  private final OpsHost host;
  private boolean active;

  /** The removals that the last walk covered. */
  private SnapIdSet trimmed = SnapIdSet.EMPTY;

  private @Nullable Walk walk;

  public SnapTrimmer(OpsHost host) {
    this.host = host;
  }

  public void activate() {
    active = true;
    trimmed = SnapIdSet.EMPTY;
    startIfDue();
  }

  public void deactivate() {
    active = false;
    walk = null;
  }

  public boolean isTrimming() {
    return walk != null;
  }

  /** Starts a walk if snapshots were removed since the last one began. */
  public void startIfDue() {
    if (!active || walk != null) {
      return;
    }
    SnapIdSet removed = host.pool().snapshots().removed();
    if (!removed.equals(trimmed)) {
      walk = new Walk(removed);
      host.schedule(BETWEEN_STEPS, walk::step);
    }
  }

  /** One pass over the placement group. */
  private final class Walk {
    private final SnapIdSet removed;
    private @Nullable ObjectId cursor = host.collection().first(ObjectId.Kind.USER);
    private int inFlight;
    private boolean missedAny;

    Walk(SnapIdSet removed) {
      this.removed = removed;
    }

    void step() {
      if (walk != this) {
        return;
      }
      if (host.lacksObjects() || host.map().has(ClusterFlag.NOSNAPTRIM)) {
        // The clones of an object that is not here yet cannot be seen.
        host.schedule(BEFORE_RETRY, this::step);
      } else if (cursor == null || host.cloneCount() == 0) {
        finish();
      } else {
        List<ObjectId> heads = nextHeadsWithClones(cursor);
        inFlight = heads.size() + 1;
        heads.forEach(head -> host.submit(head, new Task()));
        settle();
      }
    }

    private List<ObjectId> nextHeadsWithClones(ObjectId from) {
      List<ObjectId> names = host.list(from, NAMES_PER_STEP);
      Set<ObjectId> heads = new LinkedHashSet<>();
      for (ObjectId name : names) {
        ObjectId head = name.withSnapshot(HEAD).withGeneration(ObjectId.CURRENT);
        cursor = head.successor();
        if (name.snapshot() != HEAD && heads.add(head) && heads.size() == OBJECTS_PER_STEP) {
          return List.copyOf(heads);
        }
      }
      if (names.size() < NAMES_PER_STEP) {
        cursor = null;
      }
      return List.copyOf(heads);
    }

    private void settle() {
      if (--inFlight == 0 && walk == this) {
        host.schedule(BETWEEN_STEPS, this::step);
      }
    }

    private void finish() {
      if (missedAny) {
        missedAny = false;
        cursor = host.collection().first(ObjectId.Kind.USER);
        host.schedule(BEFORE_RETRY, this::step);
        return;
      }
      trimmed = removed;
      walk = null;
      startIfDue();
    }

    /** The trimming of one object. */
    private final class Task implements ObjectTask {
      private boolean committed;

      @Override
      public boolean writes() {
        return true;
      }

      @Override
      public Outcome execute(ObjectView view, WriteVersion version) {
        return Outcome.Done.of(Trim.of(view.state(HEAD), removed, version));
      }

      @Override
      public void committed() {
        committed = true;
      }

      @Override
      public void close() {
        missedAny |= !committed;
        settle();
      }
    }
  }
}
