package io.lazuli.osd.recovery;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.BackfillPosition;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.interval.BackgroundWork;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.primary.WriteStream;
import java.util.List;

/**
 * Counts a PG's objects again, beside clients' writes, after a split or a loss left an estimate.
 */
public final class Recount {
  private final PgInterval pg;
  private final WriteStream writes;
  private final BackgroundWork.Worker worker = this::countSome;
  private BackfillPosition counted = BackfillPosition.START;
  private ObjectUsage sum = ObjectUsage.NONE;

  public Recount(PgInterval pg, WriteStream writes) {
    this.pg = pg;
    this.writes = writes;
  }

  /** Starts or goes on if there is need. */
  public void review() {
    if (isDue()) {
      pg.shard().background().offer(worker);
    }
  }

  public void written(ObjectId head, ObjectUsage delta) {
    if (counted.covers(head)) {
      sum = sum.plus(delta);
    }
  }

  public void restart() {
    counted = BackfillPosition.START;
    sum = ObjectUsage.NONE;
  }

  private boolean isDue() {
    return !pg.isOver()
        && !pg.copy().totals().exact()
        && pg.mapping().canServe()
        && pg.copy().missing().isEmpty()
        && writes.hasRoom();
  }

  private boolean countSome(Runnable done) {
    if (!isDue()) {
      return false;
    }
    int maxObjects = pg.settings().scanObjects();
    List<ObjectId> heads = pg.copy().objects().heads(counted.last(), maxObjects);
    heads.forEach(head -> sum = sum.plus(usageOf(head)));
    if (heads.size() == maxObjects) {
      counted = BackfillPosition.through(heads.get(maxObjects - 1));
    } else {
      Totals exact = Totals.none(pg.copy().bits()).plus(sum.objects(), sum.clones(), sum.bytes());
      writes.log(new LogEntry(writes.nextVersion(), null, null, exact));
      restart();
    }
    done.run();
    return true;
  }

  private ObjectUsage usageOf(ObjectId head) {
    StoredObjects objects = pg.copy().objects();
    boolean isReadable = !objects.version(head).equals(StoredObjects.UNREADABLE);
    return isReadable ? ObjectUsage.of(objects.state(head)) : new ObjectUsage(1, 0, 0, 0);
  }
}
