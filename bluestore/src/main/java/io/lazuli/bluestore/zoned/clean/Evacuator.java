package io.lazuli.bluestore.zoned.clean;

import io.lazuli.bluestore.zoned.index.DataZone;
import io.lazuli.bluestore.zoned.index.DataZones;
import io.lazuli.bluestore.zoned.index.Ledger;
import io.lazuli.bluestore.zoned.index.Placement;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZoneAppender;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Empties zones. Moved data goes to zones of its own, away from new data, which dies sooner. */
final class Evacuator implements ZoneAppender.Owner {
  private static final Logger LOG = LoggerFactory.getLogger(Evacuator.class);
  private static final int MAX_STEP_BYTES = 4 << 20;

  private final ZonePool pool;
  private final DataZones zones;
  private final Ledger ledger;
  private final ZoneAppender appender;
  private final int stepBytes;
  private final AtomicLong movedBytes = new AtomicLong();

  Evacuator(ZonePool pool, DataZones zones, Ledger ledger) {
    this.pool = pool;
    this.zones = zones;
    this.ledger = ledger;
    this.appender = new ZoneAppender(pool, this);
    // A crash wastes the step that it interrupts.
    this.stepBytes = (int) Math.min(MAX_STEP_BYTES, Blocks.roundUp(pool.budget().zoneBytes() / 4));
    zones.resume(appender, true);
  }

  /** Copies the zone's data away in durable steps and resets it, unless told to stop first. */
  void empty(DataZone zone, BooleanSupplier stop) throws IOException {
    Deque<Placement> toCopy = new ArrayDeque<>(ledger.beginEvacuation(zone));
    while (!toCopy.isEmpty()) {
      if (stop.getAsBoolean() || !move(zone, takeStep(toCopy))) {
        return;
      }
    }
    ledger.endEvacuation(zone);
    pool.release(zone.index());
  }

  private List<Placement> takeStep(Deque<Placement> toCopy) {
    List<Placement> step = new ArrayList<>();
    for (long room = stepBytes; room > 0 && !toCopy.isEmpty(); ) {
      Placement next = toCopy.remove();
      if (next.length() > room) {
        toCopy.push(next.part(room, next.length() - room));
        next = next.part(0, room);
      }
      step.add(next);
      room -= next.length();
    }
    return step;
  }

  /**
   * The bytes are not verified: their checksums stay with the objects, so damage stays detectable.
   */
  private boolean move(DataZone zone, List<Placement> step) throws IOException {
    ByteBuf buffer = AlignedBuffers.allocate(stepBytes);
    try {
      if (!read(zone, step, buffer)) {
        return false;
      }
      List<Extent> targets = appender.append(buffer);
      pool.device().flush();
      ledger.commitCopies(pair(step, targets));
      movedBytes.addAndGet(buffer.readableBytes());
      return true;
    } finally {
      buffer.release();
    }
  }

  private boolean read(DataZone zone, List<Placement> step, ByteBuf into) {
    IoBatch reads = new IoBatch();
    step.forEach(place -> reads.read(place.offset(), into, (int) place.length()));
    try {
      pool.device().run(reads);
      return true;
    } catch (IOException e) {
      LOG.error("cannot clean zone {}: {}", zone.index(), e.getMessage());
      zones.markUnreadable(zone);
      return false;
    }
  }

  private static List<Ledger.Copy> pair(List<Placement> sources, List<Extent> targets) {
    List<Ledger.Copy> copies = new ArrayList<>();
    int target = 0;
    long filled = 0;
    for (Placement source : sources) {
      for (long done = 0; done < source.length(); ) {
        if (filled == targets.get(target).length()) {
          target++;
          filled = 0;
        }
        long length = Math.min(source.length() - done, targets.get(target).length() - filled);
        copies.add(
            new Ledger.Copy(source.part(done, length), targets.get(target).offset() + filled));
        done += length;
        filled += length;
      }
    }
    return copies;
  }

  long movedBytes() {
    return movedBytes.get();
  }

  /** May borrow from metadata's headroom, since it is about to give a zone back. */
  @Override
  public Zone nextZone() throws NoSpaceException {
    Zone zone = pool.take(ZoneOwner.DATA, 1);
    zones.open(zone, true);
    return zone;
  }

  @Override
  public void written(Extent extent) {
    // The ledger learns of it with the copies.
  }

  @Override
  public void closed(int zone) {
    zones.close(zone);
  }
}
