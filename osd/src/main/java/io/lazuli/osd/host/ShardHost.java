package io.lazuli.osd.host;

import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.ops.ObjectService;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.report.OsdRequest;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;

/**
 * The world as one shard sees it. The shard calls it on its own thread only, and no method may call
 * back into the shard before it returns.
 */
public interface ShardHost {
  int osd();

  /** A clock that never goes back, and keeps running while the process is stopped. */
  long nanoTime();

  /** The time of day, which is only ever recorded. */
  Instant wallClock();

  /** The shard's thread; always the same object. It queues tasks, also from the thread itself. */
  Executor executor();

  /** Runs an action on the shard's thread after a delay. */
  void schedule(Duration delay, Runnable action);

  ObjectStore store();

  /** For the buffers of erasure coding; best if they suit the device's alignment. */
  default ByteBufAllocator allocator() {
    return ByteBufAllocator.DEFAULT;
  }

  /**
   * Sends a message to another OSD and takes it over. It may be lost, but must not overtake an
   * earlier one from this shard that is not lost.
   */
  void send(int osd, PeerMessage message);

  /** Sends a request that may be lost; the shard repeats it until a map shows the result. */
  void sendToMonitor(OsdRequest request);

  /** Whether the map shows this very process as up, and not an earlier one with its id. */
  boolean isUp(OsdMap map);

  /**
   * The oldest of the unbroken run of maps that {@link #map} has. The host may drop only maps that
   * the monitors have dropped, and must fetch all that they have from there on.
   */
  Epoch oldestEpoch();

  /** A map from {@link #oldestEpoch} up to the last one given to the shard. */
  OsdMap map(Epoch epoch);

  /** Says that a message is being held until this map comes. */
  void needMap(Epoch epoch);

  /** Makes what runs the objects of a PG that has become active. */
  ObjectService newObjectService(OpsHost pg);

  /** Makes the scrubber of an acting copy, for one interval. */
  Scrubber newScrubber(ScrubHost pg);
}
