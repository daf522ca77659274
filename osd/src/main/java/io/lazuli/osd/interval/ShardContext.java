package io.lazuli.osd.interval;

import io.lazuli.bluestore.StoreUsage;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.log.LogLimit;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** What the PGs of one shard share. */
public final class ShardContext {
  private static final long OVERFLOW_NANOS = Duration.ofSeconds(5).toNanos();

  private final ShardHost host;
  private final PgSettings settings;
  private final BackgroundWork background;
  private final MonitorRequests monitor;
  private final Slots backfillsOut = new Slots(2);
  private final Slots backfillsIn = new Slots(4);
  private final Consumer<PeerMessage> loopback;
  private final Map<PgId, Long> overflowedNanos = new HashMap<>();
  private OsdMap map;
  private LogLimit logLimit;

  /** Messages between two shards of a PG that this OSD both holds go to {@code loopback}. */
  public ShardContext(
      ShardHost host, PgSettings settings, OsdMap map, Consumer<PeerMessage> loopback) {
    this.host = host;
    this.settings = settings;
    this.map = map;
    this.loopback = loopback;
    this.background = new BackgroundWork(host);
    this.monitor = new MonitorRequests(host, this::map);
    this.logLimit = settings.logLimit(1);
  }

  public ShardHost host() {
    return host;
  }

  public PgSettings settings() {
    return settings;
  }

  public OsdMap map() {
    return map;
  }

  public void map(OsdMap newer) {
    map = newer;
  }

  /** How long each PG's log should be. */
  public LogLimit logLimit() {
    return logLimit;
  }

  public void shareLogBudgetAmong(int copies) {
    logLimit = settings.logLimit(copies);
  }

  public BackgroundWork background() {
    return background;
  }

  public MonitorRequests monitor() {
    return monitor;
  }

  /** For the PGs that this shard backfills to others. */
  public Slots backfillsOut() {
    return backfillsOut;
  }

  /** For the PGs that others backfill to this shard. */
  public Slots backfillsIn() {
    return backfillsIn;
  }

  /** Sends a message to any OSD, this one too, and takes it over. */
  public void send(int osd, PeerMessage message) {
    if (osd == host.osd()) {
      host.executor().execute(() -> loopback.accept(message));
    } else if (map.isUp(osd)) {
      host.send(osd, message);
    } else {
      message.release();
    }
  }

  /** Notes that a member's store had no room for a write, which costs the PG an interval. */
  public void noteOverflow(PgId pg) {
    overflowedNanos.put(pg, host.nanoTime());
  }

  /** Whether that happened so recently that another write would only do the same. */
  public boolean hasOverflowed(PgId pg) {
    if (overflowedNanos.isEmpty()) {
      return false;
    }
    overflowedNanos.values().removeIf(when -> host.nanoTime() - when > OVERFLOW_NANOS);
    return overflowedNanos.containsKey(pg);
  }

  /** Whether backfill must stop here, which is well before clients' writes do. */
  public boolean isTooFullForBackfill() {
    StoreUsage usage = host.store().usage();
    long used = usage.totalBytes() - usage.availableBytes();
    return usage.isFull() || used >= usage.totalBytes() * map.policy().fullRatios().backfillFull();
  }
}
