package io.lazuli.tools.metrics;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.monitor.Monitor;
import io.lazuli.osd.clients.RequestMeter;
import io.lazuli.osd.commands.ProcessUsage;
import java.util.List;

/** Adds one daemon's figures to a scrape, under Ceph's names where Ceph has them. */
public record DaemonMetrics(Exposition out, String daemon) {
  /** The label that names a daemon. */
  public static final String DAEMON = "ceph_daemon";

  private static final String LATENCY = "Seconds from a request's arrival to its answer.";

  /** Takes an OSD's {@code perf dump}. */
  public void osd(JsonNode perf) {
    JsonNode requests = perf.path("osd");
    for (String field : List.of("op", "op_r", "op_w", "op_r_out_bytes", "op_w_in_bytes")) {
      count(
          "ceph_osd_" + field, "Clients' requests, or their bytes.", requests.path(field).asLong());
    }
    for (String field : List.of("op_r_latency", "op_w_latency")) {
      out.histogram(
          "ceph_osd_" + field,
          LATENCY,
          requests.path("latency_bounds").valueStream().map(JsonNode::asDouble).toList(),
          requests.path(field).path("histogram").valueStream().map(JsonNode::asLong).toList(),
          requests.path(field).path("sum").asDouble(),
          DAEMON,
          daemon);
    }
    JsonNode process = perf.path("process");
    process(
        new ProcessUsage(
            process.path("cpu_seconds").asDouble(),
            process.path("gc_seconds").asDouble(),
            process.path("heap_bytes").asLong()));
  }

  /** For the monitor in this process. */
  public void monitor(Monitor.Figures figures) {
    gauge("ceph_mon_num_sessions", "Clients and OSDs that are connected.", figures.sessions());
    count("ceph_mon_num_elections", "The Raft term, which every election raises.", figures.term());
    gauge(
        "lazuli_mon_has_leader", "1 if this monitor knows a leader.", figures.hasLeader() ? 1 : 0);
    gauge("lazuli_mon_is_leader", "1 if this monitor leads.", figures.isLeader() ? 1 : 0);
    gauge(
        "lazuli_mon_state_version", "The last change that it has applied.", figures.stateVersion());
    process(ProcessUsage.now());
  }

  /** For the gateway in this process. */
  public void gateway(GatewayMeter meter) {
    GatewayMeter.Totals totals = meter.totals();
    count("ceph_rgw_req", "All requests.", totals.requests());
    count(
        "ceph_rgw_failed_req",
        "Requests that broke off, or got a status from 500.",
        totals.failures());
    gatewayRequests("get", totals.gets());
    gatewayRequests("put", totals.puts());
    totals
        .byStatus()
        .forEach(
            (status, count) ->
                out.counter("lazuli_s3_responses_total", "Responses by HTTP status; 0 broke off.")
                    .add((double) count, DAEMON, daemon, "code", status.toString()));
    process(ProcessUsage.now());
  }

  private void gatewayRequests(String method, RequestMeter meter) {
    String name = "ceph_rgw_" + method;
    count(name, "Requests with this method.", meter.count());
    count(name + "_b", "The bytes of their bodies.", meter.bytes());
    out.histogram(
        name + "_initial_lat",
        LATENCY,
        RequestMeter.boundsInSeconds(),
        meter.countsByBucket(),
        meter.seconds(),
        DAEMON,
        daemon);
  }

  private void process(ProcessUsage usage) {
    out.counter("lazuli_cpu_seconds_total", "The daemon's CPU time.")
        .add(usage.cpuSeconds(), DAEMON, daemon);
    out.counter("lazuli_gc_seconds_total", "Time in the garbage collector.")
        .add(usage.gcSeconds(), DAEMON, daemon);
    gauge("lazuli_heap_bytes", "The Java heap in use.", usage.heapBytes());
  }

  private void count(String name, String help, long value) {
    out.cephCounter(name, help).add((double) value, DAEMON, daemon);
  }

  private void gauge(String name, String help, long value) {
    out.gauge(name, help).add((double) value, DAEMON, daemon);
  }
}
