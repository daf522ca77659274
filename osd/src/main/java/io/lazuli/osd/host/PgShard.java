package io.lazuli.osd.host;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.report.PgStats;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The PGs of one thread, as the process drives them. Every method must be called on that thread. An
 * exception from any of them, or from a task that the shard gave its host, means a broken invariant
 * or a failed store: the process must stop.
 */
public interface PgShard extends AutoCloseable {
  /** How often {@link #tick} is due. */
  Duration TICK = Duration.ofMillis(200);

  /** What to do about objects that no copy within reach has. */
  enum Loss {
    /** Go back to the newest version that some copy has, or else delete. */
    REVERT,
    DELETE
  }

  /** The map by which the shard acts. */
  OsdMap map();

  /**
   * Takes in the next map. Epochs may be skipped only up to {@link ShardHost#oldestEpoch}, and only
   * if that map does not show this process as up.
   */
  void onMap(OsdMap map);

  /** Takes over a request that is allowed and well formed, to be answered or dropped. */
  void onRequest(ClientRequest request);

  /** Takes over a message from an OSD. */
  void onPeerMessage(PeerMessage message);

  /** Says that messages to or from an OSD may have been lost. It only hastens their resending. */
  void onPeerReset(int osd);

  void tick();

  /**
   * Whether a request to a PG that this OSD should lead would wait for something that need never
   * come: an active PG, a copy of its object, room on a member, or the source of a copy-from.
   */
  boolean holdsUp(PgId pg, Demand demand);

  /** The statistics of the PGs that this OSD leads. */
  List<PgStats> stats();

  /** How many copies the shard holds, in any role. */
  int copyCount();

  /** The answer to {@code ceph pg query}, ready for JSON; empty unless this OSD leads the PG. */
  Optional<Map<String, Object>> query(PgId pg);

  /** The objects that wait for a lost copy, in order; empty unless the PG is active here. */
  Optional<Map<ObjectId, Missing>> unfound(PgId pg);

  /** Gives up unfound objects, and tells how many; empty unless the PG is active here. */
  OptionalInt markUnfoundLost(PgId pg, Loss loss);

  /** Drops all requests and messages. Tasks that are still queued do nothing. */
  @Override
  void close();
}
