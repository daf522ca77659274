package io.lazuli.osd.scrub;

import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.mon.LogEntry;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The scrubs of one shard, which leads one at a time. Used on the shard's thread. */
public final class Scrubs {
  private final ShardHost host;
  private final Supplier<ScrubSchedule> schedule;
  private final BiConsumer<LogEntry.Level, String> clusterLog;

  /** Kept here, so that an order outlives the interval in which it came, but not the lead. */
  private final Map<PgId, Depth> orders = new HashMap<>();

  private final Map<PgId, PgScrubber> leaders = new HashMap<>();
  private boolean isBusy;

  public Scrubs(
      ShardHost host,
      Supplier<ScrubSchedule> schedule,
      BiConsumer<LogEntry.Level, String> clusterLog) {
    this.host = host;
    this.schedule = schedule;
    this.clusterLog = clusterLog;
  }

  /** See {@link ShardHost#newScrubber}. */
  public Scrubber newScrubber(ScrubHost pg) {
    PgScrubber scrubber = new PgScrubber(this, pg);
    if (pg.lead() != null) {
      leaders.put(scrubber.id(), scrubber);
    }
    return scrubber;
  }

  /** Has a PG scrubbed as soon as it is clean, whatever the schedule and the noscrub flags say. */
  public void order(PgId pg, Depth depth) {
    orders.merge(pg, depth, (a, b) -> a.compareTo(b) > 0 ? a : b);
  }

  /** Drops the orders for PGs that another OSD leads now, lest they run when a PG comes back. */
  public void onMap(OsdMap map) {
    orders.keySet().removeIf(pg -> !map.exists(pg) || map.placement(pg).primary() != host.osd());
  }

  /** What the last scrub of a PG left unrepaired; null unless the PG is active and led here. */
  public @Nullable ScrubRecord recordOf(PgId pg) {
    PgScrubber leader = leaders.get(pg);
    return leader == null ? null : leader.record();
  }

  ShardHost host() {
    return host;
  }

  ScrubSchedule schedule() {
    return schedule.get();
  }

  void log(LogEntry.Level level, String text) {
    clusterLog.accept(level, text);
  }

  boolean isBusy() {
    return isBusy;
  }

  void setBusy(boolean busy) {
    isBusy = busy;
  }

  @Nullable Depth takeOrder(PgId pg) {
    return orders.remove(pg);
  }

  /** Gives the turn to a PG whose scrub was ordered, without waiting for its tick. */
  void startOrdered() {
    orders.keySet().stream()
        .sorted()
        .filter(leaders::containsKey)
        .map(leaders::get)
        .toList()
        .forEach(PgScrubber::startIfDue);
  }

  void closed(PgScrubber scrubber) {
    leaders.remove(scrubber.id(), scrubber);
  }
}
