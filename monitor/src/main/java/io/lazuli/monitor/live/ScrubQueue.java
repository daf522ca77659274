package io.lazuli.monitor.live;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.report.ScrubOrder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Scrubs that operators asked for, until the PG's primary next reports. */
public final class ScrubQueue {
  /** What to do to a PG, the more thorough last. */
  public enum Kind {
    SCRUB,
    DEEP_SCRUB,
    REPAIR;

    /** The command's word. */
    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final Map<PgId, Kind> waiting = new TreeMap<>();

  ScrubQueue() {}

  public void add(PgId pg, Kind kind) {
    waiting.merge(pg, kind, (a, b) -> a.compareTo(b) > 0 ? a : b);
  }

  /** Removes and returns the orders for the PGs that an OSD leads and has found active. */
  public List<ScrubOrder> takeFor(int osd, ClusterStats stats, OsdMap map) {
    waiting.keySet().removeIf(pg -> !map.exists(pg));
    Map<Kind, List<PgId>> due = new EnumMap<>(Kind.class);
    waiting.forEach(
        (pg, kind) -> {
          if (stats.isActiveAt(pg, osd) && map.placement(pg).primary() == osd) {
            due.computeIfAbsent(kind, unused -> new ArrayList<>()).add(pg);
          }
        });
    due.values().forEach(pgs -> pgs.forEach(waiting::remove));
    return due.entrySet().stream()
        .map(
            entry ->
                new ScrubOrder(
                    entry.getValue(), entry.getKey() != Kind.SCRUB, entry.getKey() == Kind.REPAIR))
        .toList();
  }
}
