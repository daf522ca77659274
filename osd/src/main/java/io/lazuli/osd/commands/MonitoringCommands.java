package io.lazuli.osd.commands;

import io.lazuli.bluestore.zoned.ZoneUse;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.osd.clients.RequestMeter;
import io.lazuli.osd.loop.Shards;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** What the status page and the metrics ask of an OSD. None of it names an object or a client. */
final class MonitoringCommands {
  static final String PERF_DUMP = "perf dump";
  static final String ZONES = "zones";

  /** A large disk has 80,000 zones; neighbours are then described together. */
  private static final int MAX_ZONE_GROUPS = 1024;

  private final Shards shards;
  private final Optional<ZonedSpace> zonedSpace;

  private record Meters(RequestMeter reads, RequestMeter writes) {}

  MonitoringCommands(Shards shards, Optional<ZonedSpace> zonedSpace) {
    this.shards = shards;
    this.zonedSpace = zonedSpace;
  }

  List<Command> all() {
    return List.of(
        Command.of(
            PERF_DUMP,
            "Shows counters and latency histograms since the OSD started.",
            args -> perfDump()),
        // Reporting zones waits for the device, which an I/O thread must not.
        Command.of(
            ZONES,
            "Shows the zone map; it is empty for a device without zones.",
            args -> CompletableFuture.supplyAsync(this::zones)));
  }

  CompletableFuture<?> perfDump() {
    return shards
        .askAll(
            shard -> new Meters(shard.requests().reads().copy(), shard.requests().writes().copy()))
        .thenApply(all -> Map.of("osd", requests(all), "process", ProcessUsage.now().fields()));
  }

  private static Map<String, Object> requests(List<Meters> all) {
    RequestMeter reads =
        all.stream().map(Meters::reads).reduce(new RequestMeter(), RequestMeter::plus);
    RequestMeter writes =
        all.stream().map(Meters::writes).reduce(new RequestMeter(), RequestMeter::plus);
    return new TreeMap<>(
        Map.of(
            "op", reads.count() + writes.count(),
            "op_r", reads.count(),
            "op_r_out_bytes", reads.bytes(),
            "op_r_latency", latency(reads),
            "op_w", writes.count(),
            "op_w_in_bytes", writes.bytes(),
            "op_w_latency", latency(writes),
            "latency_bounds", RequestMeter.boundsInSeconds()));
  }

  private static Map<String, Object> latency(RequestMeter meter) {
    return new TreeMap<>(
        Map.of(
            "avgcount", meter.count(),
            "sum", meter.seconds(),
            "avgtime", meter.seconds() / Math.max(1, meter.count()),
            "histogram", meter.countsByBucket()));
  }

  private Object zones() {
    try {
      List<ZoneUse> zones = zonedSpace.isPresent() ? zonedSpace.get().zoneMap() : List.of();
      int groupSize = 1 + Math.max(0, zones.size() - 1) / MAX_ZONE_GROUPS;
      List<Map<String, Object>> groups = new ArrayList<>();
      for (int first = 0; first < zones.size(); first += groupSize) {
        groups.add(describe(zones.subList(first, Math.min(zones.size(), first + groupSize))));
      }
      return Map.of("zones", groups);
    } catch (IOException e) {
      return new ErrnoException(Errno.EIO, "cannot report the zones: " + e.getMessage());
    }
  }

  /** A group takes the owner and the state of its fullest zone. */
  private static Map<String, Object> describe(List<ZoneUse> group) {
    ZoneUse fullest = Collections.max(group, Comparator.comparingLong(ZoneUse::liveBytes));
    return new TreeMap<>(
        Map.of(
            "zone", group.get(0).zone().index(),
            "count", group.size(),
            "owner",
                fullest.relocated() ? "relocated" : fullest.owner().name().toLowerCase(Locale.ROOT),
            "state", fullest.zone().state().name().toLowerCase(Locale.ROOT),
            "capacity_bytes", group.stream().mapToLong(use -> use.zone().capacityBytes()).sum(),
            "written_bytes", group.stream().mapToLong(use -> use.zone().writtenBytes()).sum(),
            "live_bytes", group.stream().mapToLong(ZoneUse::liveBytes).sum()));
  }
}
