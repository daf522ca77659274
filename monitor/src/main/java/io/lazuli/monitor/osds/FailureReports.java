package io.lazuli.monitor.osds;

import io.lazuli.crush.CrushMap;
import io.lazuli.monitor.live.ClusterStats;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.report.OsdFailure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;

/**
 * Who says that whom cannot be reached, and whether that is enough.
 *
 * <p>It takes two witnesses, so that one OSD with a broken link cannot get healthy ones marked
 * down. OSDs of one host are one witness, unless there is no other host to ask. The monitor is a
 * witness if it has missed the OSD's reports too.
 */
final class FailureReports {
  /** Three missed reports. */
  private static final Duration SUSPICIOUS_SILENCE = Duration.ofSeconds(6);

  private static final Duration LIFETIME = Duration.ofSeconds(20);
  private static final Duration STALEMATE = Duration.ofSeconds(30);
  private static final int WITNESSES = 2;

  private record Accusation(Epoch targetUpFrom, long firstNanos, long lastNanos) {}

  private final LongSupplier clock;
  private final Map<Integer, Map<Integer, Accusation>> byTarget = new TreeMap<>();

  FailureReports(LongSupplier clock) {
    this.clock = clock;
  }

  /** Whether the monitor has missed an OSD's reports. */
  static boolean isSilent(int osd, ClusterStats stats) {
    return stats.silenceOf(osd).compareTo(SUSPICIOUS_SILENCE) > 0;
  }

  void note(OsdFailure report) {
    Map<Integer, Accusation> accusers =
        byTarget.computeIfAbsent(report.target(), target -> new TreeMap<>());
    long now = clock.getAsLong();
    if (report.kind() == OsdFailure.Kind.RECOVERED) {
      accusers.remove(report.osd());
    } else {
      accusers.merge(
          report.osd(),
          new Accusation(report.targetUpFrom(), now, now),
          (old, fresh) -> new Accusation(fresh.targetUpFrom, old.firstNanos, now));
    }
  }

  /** The OSDs that must be marked down, each with the reason. */
  Map<Integer, String> verdicts(OsdMap map, ClusterStats stats) {
    forgetStale(map);
    Map<Integer, String> verdicts = new TreeMap<>();
    byTarget.forEach(
        (target, accusations) -> {
          // One that is itself on its way down is no witness.
          List<Integer> accusers =
              accusations.keySet().stream().filter(osd -> !verdicts.containsKey(osd)).toList();
          boolean isSilentHere = isSilent(target, stats);
          if (witnesses(map, target, accusers) + (isSilentHere ? 1 : 0) >= WITNESSES) {
            verdicts.put(
                target,
                "it does not answer the OSDs "
                    + accusers
                    + (isSilentHere ? " or the monitors" : ""));
          } else {
            accusers.stream()
                .filter(
                    peer ->
                        peer < target
                            && accusesAtLength(peer, target)
                            && accusesAtLength(target, peer))
                .findFirst()
                .ifPresent(
                    peer ->
                        verdicts.put(
                            target,
                            "it and osd."
                                + peer
                                + " cannot reach each other, which blocks their PGs"));
          }
        });
    return verdicts;
  }

  private static long witnesses(OsdMap map, int target, List<Integer> accusers) {
    IntUnaryOperator hostOf = osd -> map.crush().domainOf(osd, CrushMap.HOST_TYPE);
    long hostsToAsk =
        map.osds().stream()
            .filter(osd -> osd.isUp() && osd.id() != target)
            .mapToInt(OsdInfo::id)
            .map(hostOf)
            .distinct()
            .count();
    return hostsToAsk < WITNESSES
        ? accusers.size()
        : accusers.stream().mapToInt(osd -> osd).map(hostOf).distinct().count();
  }

  private boolean accusesAtLength(int accuser, int target) {
    Accusation accusation = byTarget.getOrDefault(target, Map.of()).get(accuser);
    return accusation != null
        && accusation.lastNanos - accusation.firstNanos >= STALEMATE.toNanos();
  }

  private void forgetStale(OsdMap map) {
    long now = clock.getAsLong();
    byTarget.forEach(
        (target, accusations) ->
            accusations
                .entrySet()
                .removeIf(
                    entry ->
                        !map.isUp(entry.getKey())
                            || !map.isRunning(target, entry.getValue().targetUpFrom)
                            || now - entry.getValue().lastNanos > LIFETIME.toNanos()));
    byTarget.values().removeIf(Map::isEmpty);
  }
}
