package io.lazuli.monitor.live;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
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
  public List<ScrubOrder> takeFor(OsdReport report, OsdMap map) {
    waiting.keySet().removeIf(pg -> !map.exists(pg));
    Map<Kind, List<PgId>> due = new EnumMap<>(Kind.class);
    for (PgStats stats : waiting.isEmpty() ? List.<PgStats>of() : report.pgs()) {
      if (stats.is(PgState.ACTIVE) && map.placement(stats.pg()).primary() == report.osd()) {
        Kind kind = waiting.remove(stats.pg());
        if (kind != null) {
          due.computeIfAbsent(kind, unused -> new ArrayList<>()).add(stats.pg());
        }
      }
    }
    return due.entrySet().stream()
        .map(
            entry ->
                new ScrubOrder(
                    entry.getValue(), entry.getKey() != Kind.SCRUB, entry.getKey() == Kind.REPAIR))
        .toList();
  }
}
