package io.lazuli.tools.status;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.monitor.health.HealthCheck;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.report.PgState;
import io.lazuli.tools.metrics.DaemonMetrics;
import io.lazuli.tools.metrics.Exposition;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A snapshot under the names of Ceph's Prometheus module, and Lazuli's own where Ceph has none. */
final class ClusterMetrics {
  private static final String DAEMON = DaemonMetrics.DAEMON;
  private static final String POOL = "pool_id";
  private static final int KIB = 1024;
  private static final List<String> POOL_GAUGES =
      List.of(
          "stored",
          "stored_raw",
          "objects",
          "bytes_used",
          "max_avail",
          "percent_used",
          "quota_bytes",
          "quota_objects",
          "compress_bytes_used",
          "compress_under_bytes");
  private static final List<String> POOL_COUNTERS = List.of("rd", "rd_bytes", "wr", "wr_bytes");

  private final Snapshot snapshot;
  private final RisingTotals poolTraffic;
  private final Exposition out = new Exposition();

  private ClusterMetrics(Snapshot snapshot, RisingTotals poolTraffic) {
    this.poolTraffic = poolTraffic;
    this.snapshot = snapshot;
  }

  static String of(Snapshot snapshot, RisingTotals poolTraffic) throws IOException {
    ClusterMetrics metrics = new ClusterMetrics(snapshot, poolTraffic);
    metrics.writeHealth();
    metrics.writeSpace();
    metrics.writePgs();
    metrics.writeOsds();
    snapshot.perf().forEach((osd, perf) -> new DaemonMetrics(metrics.out, "osd." + osd).osd(perf));
    return metrics.out.text();
  }

  private void writeHealth() {
    HealthCheck.Severity severity =
        HealthCheck.Severity.valueOf(snapshot.health().path("status").asText());
    out.gauge("ceph_health_status", "0 for HEALTH_OK, 1 for HEALTH_WARN, 2 for HEALTH_ERR.")
        .add(List.of(HealthCheck.Severity.values()).indexOf(severity));
    Exposition.Family checks =
        out.gauge("ceph_health_detail", "1 for each health check that fails.");
    snapshot
        .health()
        .path("checks")
        .properties()
        .forEach(
            check ->
                checks.add(
                    1,
                    "name",
                    check.getKey(),
                    "severity",
                    check.getValue().path("severity").asText()));
    for (JsonNode monitor : snapshot.monitors().path("mons")) {
      out.gauge("ceph_mon_quorum_status", "1 if the monitor is in the quorum.")
          .add(
              holds(snapshot.monitors().path("quorum"), monitor.path("rank").asText()),
              DAEMON,
              "mon." + monitor.path("name").asText());
    }
    for (ClusterFlag flag : ClusterFlag.values()) {
      out.gauge("ceph_osd_flag_" + flag.word().replace('-', '_'), "1 if the flag is set.")
          .add(holds(snapshot.osdMap().path("flags_set"), flag.word()));
    }
  }

  private void writeSpace() {
    JsonNode total = snapshot.df().path("stats");
    out.gauge("ceph_cluster_total_bytes", "What the OSDs that are in can hold.")
        .add(total.path("total_bytes").asDouble());
    out.gauge("ceph_cluster_total_used_bytes", "What is used of that.")
        .add(total.path("total_used_bytes").asDouble());
    out.gauge("ceph_cluster_total_used_raw_bytes", "The same, since nothing else uses the devices.")
        .add(total.path("total_used_raw_bytes").asDouble());
    poolTraffic.retainPools(Set.copyOf(snapshot.df().path("pools").findValuesAsText("id")));
    for (JsonNode pool : snapshot.df().path("pools")) {
      String id = pool.path("id").asText();
      out.gauge("ceph_pool_metadata", "The pool's name.")
          .add(1, POOL, id, "name", pool.path("name").asText());
      POOL_GAUGES.forEach(
          field ->
              out.gauge("ceph_pool_" + field, "As in ceph df.")
                  .add(pool.path("stats").path(field).asDouble(), POOL, id));
      POOL_COUNTERS.forEach(
          field ->
              out.cephCounter("ceph_pool_" + field, "Clients' requests, or their bytes.")
                  .add(
                      (double) poolTraffic.of(id, field, pool.path("stats").path(field).asLong()),
                      POOL,
                      id));
    }
  }

  private void writePgs() {
    for (JsonNode pool : snapshot.poolActivity()) {
      writePgsOf(pool);
    }
    JsonNode pgs = snapshot.status().path("pgmap");
    for (String kind : List.of("degraded", "misplaced", "unfound")) {
      out.gauge("ceph_num_objects_" + kind, "As in ceph status.")
          .add(pgs.path(kind + "_objects").asDouble());
    }
  }

  private void writePgsOf(JsonNode pool) {
    String id = pool.path("pool_id").asText();
    Map<String, Integer> counts = new HashMap<>();
    for (Map.Entry<String, JsonNode> group : pool.path("pgs_by_state").properties()) {
      for (String state : (group.getKey() + "+total").split("\\+", -1)) {
        counts.merge(state, group.getValue().asInt(), Integer::sum);
      }
    }
    Stream.concat(Stream.of("total", "unknown"), Arrays.stream(PgState.values()).map(PgState::word))
        .forEach(
            state ->
                out.gauge("ceph_pg_" + state, "The pool's PGs: " + state + ".")
                    .add(counts.getOrDefault(state, 0), POOL, id));
    for (String field : List.of("recovering_objects_per_sec", "recovering_bytes_per_sec")) {
      out.gauge("ceph_pool_" + field, "As in ceph osd pool stats.")
          .add(pool.path("recovery_rate").path(field).asDouble(), POOL, id);
    }
  }

  private void writeOsds() {
    for (JsonNode osd : snapshot.osdMap().path("osds")) {
      for (String field : List.of("up", "in", "weight")) {
        out.gauge("ceph_osd_" + field, "As in ceph osd dump.")
            .add(osd.path(field).asDouble(), DAEMON, "osd." + osd.path("osd").asText());
      }
    }
    Map<Integer, String> parents = new HashMap<>();
    // The tree lists every bucket before what it holds.
    for (JsonNode node : snapshot.tree().path("nodes")) {
      node.path("children")
          .forEach(child -> parents.put(child.asInt(), node.path("name").asText()));
      if (node.path("id").asInt() >= 0) {
        String name = node.path("name").asText();
        out.gauge("ceph_osd_metadata", "The OSD's host and class.")
            .add(
                1,
                DAEMON,
                name,
                "hostname",
                parents.getOrDefault(node.path("id").asInt(), ""),
                "device_class",
                node.path("device_class").asText());
        out.gauge("ceph_osd_stat_bytes", "What the OSD can hold.")
            .add(node.path("kb").asDouble() * KIB, DAEMON, name);
        out.gauge("ceph_osd_stat_bytes_used", "What is used of that.")
            .add(node.path("kb_used").asDouble() * KIB, DAEMON, name);
        out.gauge("ceph_osd_numpg", "The PGs on the OSD.")
            .add(node.path("pgs").asDouble(), DAEMON, name);
      }
    }
  }

  private static int holds(JsonNode array, String wanted) {
    return array.valueStream().anyMatch(item -> item.asText().equals(wanted)) ? 1 : 0;
  }
}
