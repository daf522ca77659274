package io.lazuli.zoned.space;

import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A stream of appends that fills one zone after another, with one write in flight. That is what
 * keeps a zone's writes in order; several appenders keep several zones busy. One thread at a time
 * uses it.
 */
public final class ZoneAppender {
  private static final int MAX_FAILED_ZONES = 3;

  /** The owner of the stream's zones. For each zone the calls come in the order listed. */
  public interface Owner {
    /** Takes the next zone from the pool; may wait for one. */
    Zone nextZone() throws IOException;

    void written(Extent extent);

    /** The stream will write no more to the zone. */
    void closed(int zone) throws IOException;
  }

  private final ZonePool pool;
  private final Owner owner;
  private long pointer;
  private long end;

  public ZoneAppender(ZonePool pool, Owner owner) {
    this.pool = pool;
    this.owner = owner;
  }

  /**
   * At mount, goes on in a claimed zone if it is active and this stream has none yet. Whatever lies
   * before the pointer and is not referred to is garbage from the crash.
   */
  public boolean resume(Zone zone) {
    if (pointer < end || !pool.resume(zone)) {
      return false;
    }
    pointer = zone.writePointer();
    end = zone.end();
    return true;
  }

  /**
   * Writes whole blocks, which stay the caller's, and returns where they went: one extent for each
   * zone. What a zone refuses goes to the next.
   */
  public List<Extent> append(ByteBuf blocks) throws IOException {
    List<Extent> extents = new ArrayList<>(1);
    int failedZones = 0;
    for (int done = 0; done < blocks.readableBytes(); ) {
      if (pointer == end) {
        Zone zone = owner.nextZone();
        pointer = zone.writePointer();
        end = zone.end();
      }
      Extent extent = new Extent(pointer, Math.min(blocks.readableBytes() - done, end - pointer));
      try {
        pool.device()
            .write(pointer, blocks.slice(blocks.readerIndex() + done, (int) extent.length()));
        pointer = extent.end();
        done += (int) extent.length();
        extents.add(extent);
        owner.written(extent);
      } catch (IOException e) {
        pointer = end;
        pool.abandon(extent.offset(), e);
        if (++failedZones == MAX_FAILED_ZONES) {
          throw e;
        }
      }
      if (pointer == end) {
        owner.closed(pool.device().geometry().zoneOf(extent.offset()));
      }
    }
    return extents;
  }
}
