package io.lazuli.bluestore.zoned;

import io.lazuli.bluestore.zoned.index.DataZones;
import io.lazuli.bluestore.zoned.index.Placement;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZoneAppender;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Writes new data to zones in the order of its addresses, many transactions' worth at a time. An
 * address is tied to a zone only when its write has succeeded, so a failed write just goes
 * elsewhere.
 */
final class DataLog implements Closeable {
  /** Less than this waits for the flush, whose caller writes it without a thread hand-over. */
  private static final int EAGER_BYTES = 256 << 10;

  private static final int MAX_WRITE_BYTES = 8 << 20;
  private static final int MAX_WRITE_BUFFERS = 256;

  /** Gives the log its next zone; may wait. */
  interface ZoneSource {
    Zone take() throws IOException;
  }

  private final ZonePool pool;
  private final DataZones zones;
  private final ExecutorService background = Futures.serialExecutor("zone-writer");

  /** Held while writing. Fair, so that a flush gets its turn between the background's writes. */
  private final ReentrantLock writing = new ReentrantLock(true);

  private final ZoneAppender appender;
  private final Deque<ByteBuf> queue = new ArrayDeque<>();
  private boolean backgroundActive;
  private volatile long queuedEnd;
  private volatile long writtenEnd;
  private volatile long leftInZone;
  private volatile @Nullable IOException failure;

  DataLog(ZonePool pool, DataZones zones, ZoneSource source) {
    this.pool = pool;
    this.zones = zones;
    appender = new ZoneAppender(pool, new Head(source));
    queuedEnd = zones.nextAddress();
    writtenEnd = queuedEnd;
    leftInZone =
        zones.resume(appender, false).map(zone -> zone.end() - zone.writePointer()).orElse(0L);
  }

  /** Gives the blocks their addresses and queues them, keeping a reference. */
  synchronized Extent append(ByteBuf blocks) throws NoSpaceException {
    Extent addresses =
        zones
            .reserve(blocks.readableBytes(), pool.budget().dataCapacityBytes())
            .orElseThrow(() -> new NoSpaceException(pool.device().info().name() + " is full"));
    queue.add(blocks.retainedSlice());
    queuedEnd = addresses.end();
    if (!backgroundActive && queuedEnd - writtenEnd >= EAGER_BYTES) {
      backgroundActive = true;
      background.execute(this::writeEagerly);
    }
    return addresses;
  }

  /** What the zone being filled can still take, less what is queued. */
  long headBytes() {
    return leftInZone - (queuedEnd - writtenEnd);
  }

  /** Returns when everything queued so far below {@code address} is on the device. */
  void writeUpTo(long address) throws IOException {
    long end = Math.min(address, queuedEnd);
    while (writtenEnd < end) {
      writing.lock();
      try {
        if (writtenEnd < end) {
          writeSome();
        }
      } finally {
        writing.unlock();
      }
    }
  }

  private void writeEagerly() {
    try {
      while (isWorthWriting()) {
        writeUpTo(writtenEnd + 1);
      }
    } catch (IOException e) {
      // The next flush reports it.
      failure = e;
    }
  }

  private synchronized boolean isWorthWriting() {
    backgroundActive = queuedEnd - writtenEnd >= EAGER_BYTES;
    return backgroundActive;
  }

  private void writeSome() throws IOException {
    IOException earlier = failure;
    if (earlier != null) {
      throw earlier;
    }
    ByteBuf blocks = takeSome();
    try {
      appender.append(blocks);
    } catch (IOException | RuntimeException e) {
      // What is queued behind it would otherwise be written at the wrong addresses.
      failure = e instanceof IOException io ? io : new IOException(e);
      throw e;
    } finally {
      blocks.release();
    }
  }

  private synchronized ByteBuf takeSome() {
    List<ByteBuf> taken = new ArrayList<>(List.of(queue.remove()));
    long bytes = taken.get(0).readableBytes();
    while (!queue.isEmpty()
        && taken.size() < MAX_WRITE_BUFFERS
        && bytes + queue.element().readableBytes() <= MAX_WRITE_BYTES) {
      bytes += queue.element().readableBytes();
      taken.add(queue.remove());
    }
    return Unpooled.wrappedBuffer(taken.size(), taken.toArray(ByteBuf[]::new));
  }

  /** What is still queued was never committed, and is dropped. */
  @Override
  public void close() throws IOException {
    Futures.drain(background);
    synchronized (this) {
      queue.forEach(ByteBuf::release);
      queue.clear();
      failure = new IOException("the store is closed");
    }
  }

  /** Called only with {@code writing} held. */
  private final class Head implements ZoneAppender.Owner {
    private final ZoneSource source;

    Head(ZoneSource source) {
      this.source = source;
    }

    @Override
    public Zone nextZone() throws IOException {
      Zone zone = source.take();
      zones.open(zone, false);
      leftInZone = zone.capacityBytes();
      return zone;
    }

    @Override
    public void written(Extent extent) {
      Placement segment = new Placement(writtenEnd, extent.offset(), extent.length());
      long left = leftInZone - extent.length();
      zones.addSegment(segment);
      leftInZone = left;
      writtenEnd = segment.addresses().end();
    }

    @Override
    public void closed(int zone) {
      leftInZone = 0;
      zones.close(zone);
    }
  }
}
