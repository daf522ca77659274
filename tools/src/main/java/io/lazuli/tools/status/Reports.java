package io.lazuli.tools.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The two documents that change. However many ask, the cluster is asked at most once a second. */
final class Reports implements AutoCloseable {
  private static final Duration SNAPSHOT_LIFETIME = Duration.ofSeconds(1);

  /** Reporting the zones of a large disk is real work for it. */
  private static final Duration ZONES_LIFETIME = Duration.ofSeconds(10);

  private final ObjectMapper mapper = new ObjectMapper();
  private final Collector collector;
  private final Traffic traffic = new Traffic();
  private final RisingTotals poolTraffic = new RisingTotals();
  private @Nullable Snapshot snapshot;
  private long snapshotNanos;
  private SortedMap<Integer, JsonNode> zones = new TreeMap<>();
  private long zonesNanos = System.nanoTime() - ZONES_LIFETIME.toNanos();

  Reports(Collector collector) {
    this.collector = collector;
  }

  synchronized String metrics() throws IOException {
    return ClusterMetrics.of(recent(), poolTraffic);
  }

  /** All that the page draws. */
  synchronized String pageData() throws IOException {
    Snapshot now = recent();
    if (System.nanoTime() - zonesNanos >= ZONES_LIFETIME.toNanos()
        || !zones.keySet().containsAll(now.perf().keySet())) {
      zones = collector.tell(now.perf().keySet(), "zones");
      zonesNanos = System.nanoTime();
    }
    return mapper.writeValueAsString(
        Map.of(
            "time",
            now.time().toEpochMilli(),
            "status",
            now.status(),
            "health",
            now.health(),
            "df",
            now.df(),
            "pools",
            now.osdMap().path("pools"),
            "tree",
            now.tree(),
            "traffic",
            traffic.samples(),
            "zones",
            zones));
  }

  @Override
  public synchronized void close() {
    collector.close();
  }

  private Snapshot recent() throws IOException {
    if (snapshot == null || System.nanoTime() - snapshotNanos >= SNAPSHOT_LIFETIME.toNanos()) {
      snapshot = collector.snapshot();
      snapshotNanos = System.nanoTime();
      traffic.add(snapshot);
    }
    return snapshot;
  }
}
