package io.lazuli.osd.interval;

import io.lazuli.osd.host.ShardHost;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.report.OsdAlive;
import io.lazuli.protocol.report.PgTempRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Gathers what a shard's PGs want of the monitors, so that one map can settle all of it. */
public final class MonitorRequests {
  private static final Duration GATHER = Duration.ofMillis(2);

  private final ShardHost host;
  private final Supplier<OsdMap> map;
  private final Map<PgId, List<Integer>> acting = new TreeMap<>();
  private Epoch upThru = Epoch.ZERO;
  private boolean due;

  MonitorRequests(ShardHost host, Supplier<OsdMap> map) {
    this.host = host;
    this.map = map;
  }

  /** Asks the map to record that this OSD was alive in the current epoch. */
  public void wantUpThru() {
    upThru = map.get().epoch();
    sendSoon();
  }

  /** Asks for a temporary acting set; an empty one ends it. */
  public void wantActing(PgId pg, List<Integer> osds) {
    acting.put(pg, osds);
    sendSoon();
  }

  /** Forgets a wish from an interval that is over. */
  public void withdraw(PgId pg) {
    acting.remove(pg);
  }

  private void sendSoon() {
    if (!due) {
      due = true;
      host.schedule(GATHER, this::send);
    }
  }

  private void send() {
    due = false;
    OsdMap now = map.get();
    if (!acting.isEmpty()) {
      host.sendToMonitor(new PgTempRequest(host.osd(), now.epoch(), new TreeMap<>(acting)));
      acting.clear();
    }
    OsdInfo self = now.osd(host.osd()).orElse(null);
    if (self != null && host.isUp(now) && self.upThru().isBefore(upThru)) {
      host.sendToMonitor(new OsdAlive(host.osd(), self.upFrom(), now.epoch()));
    }
    upThru = Epoch.ZERO;
  }
}
