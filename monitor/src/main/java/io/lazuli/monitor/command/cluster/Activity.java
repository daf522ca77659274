package io.lazuli.monitor.command.cluster;

import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The traffic and the backlog of some pools. As in Ceph, a figure that is zero is left out. */
record Activity(ClusterView view, Collection<Pool> pools) {
  private static final List<Map.Entry<String, Counter>> BACKLOGS =
      List.of(
          Map.entry("degraded", Counter.OBJECTS_DEGRADED),
          Map.entry("misplaced", Counter.OBJECTS_MISPLACED),
          Map.entry("unfound", Counter.OBJECTS_UNFOUND));

  long rate(Counter counter) {
    return view.stats().rates().perSecond(counter, pools);
  }

  Json json() {
    return backlogJson().putAll(recoveryJson()).putAll(clientJson());
  }

  Json backlogJson() {
    Json json = Json.object();
    for (Map.Entry<String, Counter> kind : BACKLOGS) {
      long count = sum(kind.getValue());
      if (count > 0) {
        long total = totalFor(kind.getValue());
        json.put(kind.getKey() + "_objects", count)
            .put(kind.getKey() + "_total", total)
            .put(kind.getKey() + "_ratio", Texts.ratio((double) count, (double) total));
      }
    }
    return json;
  }

  List<String> backlogLines() {
    List<String> lines = new ArrayList<>();
    for (Map.Entry<String, Counter> kind : BACKLOGS) {
      long count = sum(kind.getValue());
      long total = totalFor(kind.getValue());
      if (count > 0) {
        String percent = Texts.decimal(Texts.ratio(100.0 * count, (double) total), 3);
        lines.add("%d/%d objects %s (%s%%)".formatted(count, total, kind.getKey(), percent));
      }
    }
    return lines;
  }

  Json recoveryJson() {
    return recoveryLine().isEmpty()
        ? Json.object()
        : Json.of("recovering_objects_per_sec", rate(Counter.OBJECTS_RECOVERED))
            .put("recovering_bytes_per_sec", rate(Counter.BYTES_RECOVERED));
  }

  Optional<String> recoveryLine() {
    return rate(Counter.BYTES_RECOVERED) + rate(Counter.OBJECTS_RECOVERED) == 0
        ? Optional.empty()
        : Optional.of(
            "%s/s, %d objects/s"
                .formatted(
                    Texts.bytes(rate(Counter.BYTES_RECOVERED)), rate(Counter.OBJECTS_RECOVERED)));
  }

  Json clientJson() {
    return clientLine().isEmpty()
        ? Json.object()
        : Json.of("read_bytes_sec", rate(Counter.READ_BYTES))
            .put("write_bytes_sec", rate(Counter.WRITE_BYTES))
            .put("read_op_per_sec", rate(Counter.READ))
            .put("write_op_per_sec", rate(Counter.WRITE));
  }

  Optional<String> clientLine() {
    return Stream.of(Counter.READ_BYTES, Counter.WRITE_BYTES, Counter.READ, Counter.WRITE)
            .allMatch(it -> rate(it) == 0)
        ? Optional.empty()
        : Optional.of(
            "%s/s rd, %s/s wr, %d op/s rd, %d op/s wr"
                .formatted(
                    Texts.bytes(rate(Counter.READ_BYTES)),
                    Texts.bytes(rate(Counter.WRITE_BYTES)),
                    rate(Counter.READ),
                    rate(Counter.WRITE)));
  }

  private long sum(Counter counter) {
    return pools.stream().mapToLong(pool -> view.census().sumOf(pool).get(counter)).sum();
  }

  /** Objects are unfound, but it is their copies that are degraded or misplaced. */
  private long totalFor(Counter backlog) {
    return pools.stream()
        .mapToLong(
            pool ->
                view.census().sumOf(pool).get(Counter.OBJECTS)
                    * (backlog == Counter.OBJECTS_UNFOUND ? 1 : pool.size()))
        .sum();
  }
}
