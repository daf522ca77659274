package io.lazuli.osd.interval;

import io.lazuli.bluestore.StoreUsage;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.map.OsdMap;
import java.util.function.Consumer;

/** What the PGs of one shard share. */
public final class ShardContext {
  private final ShardHost host;
  private final PgSettings settings;
  private final BackgroundWork background;
  private final MonitorRequests monitor;
  private final Slots backfillsOut = new Slots(2);
  private final Slots backfillsIn = new Slots(4);
  private final Consumer<PeerMessage> loopback;
  private OsdMap map;
  private int logEntries;

  /** Messages between two shards of a PG that this OSD both holds go to {@code loopback}. */
  public ShardContext(
      ShardHost host, PgSettings settings, OsdMap map, Consumer<PeerMessage> loopback) {
    this.host = host;
    this.settings = settings;
    this.map = map;
    this.loopback = loopback;
    this.background = new BackgroundWork(host);
    this.monitor = new MonitorRequests(host, this::map);
    this.logEntries = settings.maxLogEntries();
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
  public int logEntries() {
    return logEntries;
  }

  public void shareLogBudgetAmong(int copies) {
    logEntries = settings.logEntries(copies);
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

  /** Whether backfill must stop here, which is well before clients' writes do. */
  public boolean isTooFullForBackfill() {
    StoreUsage usage = host.store().usage();
    long used = usage.totalBytes() - usage.availableBytes();
    return usage.isFull() || used >= usage.totalBytes() * map.policy().fullRatios().backfillFull();
  }
}
