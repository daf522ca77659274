package io.lazuli.osd.pg;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.Channels;
import io.lazuli.osd.peer.PackedTransaction;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.osd.recovery.Backfill;
import io.lazuli.osd.recovery.CopyAccess;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Any copy but the primary. It decides nothing: as a member it stores what the primary sends, and
 * as a stray it answers questions until it is told to go.
 */
final class Follower implements Role {
  private static final long STRAY_REMINDER_NANOS = Duration.ofSeconds(5).toNanos();

  private final PgInterval pg;
  private final PgCopy copy;
  private final CopyAccess access;
  private final Runnable removed;
  private final boolean isStray;
  private final Runnable backfillSlot = new BackfillSlot();
  private @Nullable CopyRemoval removal;
  private @Nullable Scrubber scrubber;
  private long notifiedNanos;
  private boolean isHalted;

  /** Stands for this copy among those being backfilled; it never queues, so it is never run. */
  private static final class BackfillSlot implements Runnable {
    @Override
    public void run() {}
  }

  Follower(PgInterval pg, Runnable removed) {
    this.pg = pg;
    this.copy = pg.copy();
    this.access = new CopyAccess(pg);
    this.removed = removed;
    this.isStray = !pg.mapping().includes(pg.self());
  }

  @Override
  public void start() {
    notifyPrimary();
  }

  @Override
  public void onMessage(Member from, Body body) {
    if (body instanceof ReplicationMessages.Write write) {
      if (!isHalted) {
        onWrite(from, write);
      }
    } else if (body instanceof ReplicationMessages.LeaseRequest request) {
      pg.promise().extend(pg.nanoTime(), request.durationNanos());
      pg.channels().sendOnce(from, new ReplicationMessages.LeaseGrant(request.stampNanos()));
    } else if (body instanceof ReplicationMessages.Progress progress) {
      copy.learn(progress.milestones());
      pg.settle(progress.settled());
      copy.freeSettled();
    } else if (body instanceof ReplicationMessages.Scrub message) {
      scrubber().onMessage(from, message.payload().slice());
    } else if (body instanceof PeeringMessages.Query) {
      notifyPrimary();
    } else if (body instanceof PeeringMessages.GetLog request) {
      pg.channels().sendOnce(from, new PeeringMessages.Log(copy.log().segmentFor(request.head())));
    } else if (body instanceof PeeringMessages.Activate activate) {
      onActivate(from, activate);
    } else if (body instanceof PeeringMessages.Rewind rewind) {
      copy.rewind(rewind.firstDivergent(), pg.rollback());
      notifyPrimary();
    } else if (body instanceof PeeringMessages.Remove) {
      if (isStray && removal == null) {
        removal = new CopyRemoval(pg.shard(), copy, pg.rollback(), removed);
      }
    } else {
      onRecoveryMessage(from, body);
    }
  }

  /** A primary asks its members until they answer, but may not know of a stray. */
  @Override
  public void tick() {
    if (isStray && removal == null && pg.nanoTime() - notifiedNanos >= STRAY_REMINDER_NANOS) {
      notifyPrimary();
    }
  }

  @Override
  public List<ClientRequest> close() {
    if (removal != null) {
      removal.cancel();
    }
    if (scrubber != null) {
      scrubber.close();
    }
    access.close();
    pg.shard().backfillsIn().release(backfillSlot);
    return List.of();
  }

  /**
   * A write that is reported and then lost in a crash would be in other logs, with data nowhere.
   */
  private void notifyPrimary() {
    notifiedNanos = pg.nanoTime();
    Member primary = pg.mapping().primary();
    if (primary != null) {
      copy.whenDurable(pg.guard(() -> pg.channels().sendOnce(primary, pg.describeCopy())));
    }
  }

  private void onActivate(Member primary, PeeringMessages.Activate activate) {
    if (activate.restartBackfill() || !copy.merge(activate.segment(), pg.rollback())) {
      copy.restartBackfill(activate.segment(), pg.rollback());
    }
    copy.learn(activate.milestones());
    copy.activate(activate.lastActivated(), primary.osd());
    copy.whenDurable(pg.guard(() -> reportMissing(primary)));
  }

  private void reportMissing(Member primary) {
    Map<ObjectId, Missing> page = new TreeMap<>();
    for (Map.Entry<ObjectId, Missing> entry : copy.missing().entrySet()) {
      if (page.size() == PeeringMessages.Activated.MAX_OBJECTS) {
        pg.channels().send(primary, new PeeringMessages.Activated(copy.info(), page, false));
        page = new TreeMap<>();
      }
      page.put(entry.getKey(), entry.getValue());
    }
    pg.channels().send(primary, new PeeringMessages.Activated(copy.info(), page, true));
  }

  private void onWrite(Member primary, ReplicationMessages.Write write) {
    LogEntry entry = LogEntry.decode(write.entry().array());
    Body ack = new ReplicationMessages.Committed(entry.version().counter());
    Runnable committed = pg.guard(() -> pg.channels().send(primary, ack));
    pg.shard().background().clientSeen();
    pg.settle(write.settled());
    PackedTransaction change = write.change();
    if (change == null) {
      copy.appendUnapplied(entry, write.entry().array(), committed);
      return;
    }
    ObjectId head = requireNonNull(entry.change()).object();
    try {
      if (!copy.lacks(head)) {
        copy.append(entry, write.entry().array(), change.unpack(), committed);
        return;
      }
    } catch (StoreException e) {
      boolean isFull = isFull(e);
      if (pg.mapping().acting().contains(pg.self())) {
        halt(primary, entry.change(), isFull);
        return;
      }
    }
    // The log of a backfill target is never the authority, so it may run ahead of its data.
    copy.appendUnapplied(entry, write.entry().array(), committed);
    Missing missing = requireNonNull(copy.missing().get(head));
    pg.channels().send(primary, new ReplicationMessages.Refused(head, missing));
  }

  /** Peering may keep any write that this copy logs, even if no other copy has its data. */
  private void halt(Member primary, LogEntry.Change change, boolean isFull) {
    isHalted = true;
    if (!isFull) {
      copy.markDamaged(change.object(), change.before());
    }
    pg.channels().send(primary, new ReplicationMessages.Halted(isFull));
  }

  /** Tells a full store from a damaged object; anything else stops the OSD. */
  private static boolean isFull(StoreException refusal) {
    return switch (refusal.reason()) {
      case NO_SPACE -> true;
      case DAMAGED, NOT_FOUND -> false;
      default -> throw refusal;
    };
  }

  private void onRecoveryMessage(Member primary, Body body) {
    Channels channels = pg.channels();
    if (body instanceof RecoveryMessages.Read read) {
      access.read(
          read.query(),
          found -> channels.sendOnce(primary, new RecoveryMessages.ReadReply(read.id(), found)));
    } else if (body instanceof RecoveryMessages.Push push) {
      long id = push.id();
      access.store(
          push.head(),
          push.piece().unpack(),
          push.finish(),
          result -> channels.send(primary, new RecoveryMessages.Pushed(id, result)));
    } else if (body instanceof RecoveryMessages.Scan scan) {
      channels.send(primary, answer(scan));
    } else if (body instanceof RecoveryMessages.Advance advance) {
      copy.advanceBackfill(advance.position(), advance.differing());
    } else if (body instanceof RecoveryMessages.BackfillPaused) {
      pg.shard().backfillsIn().release(backfillSlot);
    }
  }

  private Body answer(RecoveryMessages.Scan scan) {
    if (pg.shard().isTooFullForBackfill()) {
      return new RecoveryMessages.ScanDenied(true);
    }
    if (!pg.shard().backfillsIn().acquire(backfillSlot)) {
      pg.shard().backfillsIn().release(backfillSlot);
      return new RecoveryMessages.ScanDenied(false);
    }
    return Backfill.scan(copy, scan.maxObjects());
  }

  private Scrubber scrubber() {
    if (scrubber == null) {
      scrubber = pg.shard().host().newScrubber(new PgScrubHost(pg, null));
    }
    return scrubber;
  }
}
