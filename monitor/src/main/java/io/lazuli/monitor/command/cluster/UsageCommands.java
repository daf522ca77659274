package io.lazuli.monitor.command.cluster;

import io.lazuli.crush.CrushMap;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.TextTable;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.live.Capacity;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.Quota;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** Space and traffic by pool. */
public final class UsageCommands {
  private UsageCommands() {}

  private record PoolSpace(
      Pool pool, PgCounters sum, OsdStats.PoolUsage usage, long availableBytes) {
    double usedShare() {
      double rawAvailable = (double) availableBytes * pool.size() / pool.dataShards();
      return Texts.ratio((double) usage.allocatedBytes(), usage.allocatedBytes() + rawAvailable);
    }
  }

  public static List<Command> all() {
    return List.of(
        Command.of(
            "mon r",
            "df [detail:detail|]",
            "Shows the space of the cluster and of each pool.",
            UsageCommands::df),
        Command.of(
            "osd r",
            "osd pool stats [pool_name:pool]",
            "Shows each pool's traffic and recovery.",
            UsageCommands::poolStats));
  }

  private static Reply df(Invocation call) {
    Capacity capacity = call.view().capacity();
    CrushMap crush = call.map().crush();
    Map<String, Capacity.Space> classes = new TreeMap<>();
    Set.copyOf(crush.deviceClasses().values())
        .forEach(name -> classes.put(name, capacity.of(osd -> crush.classOf(osd).equals(name))));
    List<PoolSpace> pools =
        call.map().pools().stream()
            .map(
                pool ->
                    new PoolSpace(
                        pool,
                        call.view().census().sumOf(pool),
                        capacity.usageOf(pool),
                        capacity.availableTo(pool)))
            .toList();

    Json byClass = Json.object();
    classes.forEach((name, space) -> byClass.put(name, spaceJson(space)));
    Json json =
        Json.of("stats", spaceJson(capacity.total()).put("num_osds", call.map().osds().size()))
            .put("stats_by_class", byClass)
            .put("pools", pools.stream().map(UsageCommands::poolJson).toList());
    return Reply.of(
        json,
        () -> rawText(classes, capacity.total()) + poolsText(pools, call.args().has("detail")));
  }

  private static Json spaceJson(Capacity.Space space) {
    return Json.of("total_bytes", space.totalBytes())
        .put("total_avail_bytes", space.availableBytes())
        .put("total_used_bytes", space.usedBytes())
        .put("total_used_raw_bytes", space.usedBytes())
        .put("total_used_raw_ratio", space.utilization());
  }

  private static Json poolJson(PoolSpace space) {
    Json stats =
        Json.of("stored", space.sum.get(Counter.BYTES))
            .put("objects", space.sum.get(Counter.OBJECTS))
            .put("kb_used", Math.floorDiv(space.usage.allocatedBytes() + 1023, 1024))
            .put("bytes_used", space.usage.allocatedBytes())
            .put("percent_used", space.usedShare())
            .put("max_avail", space.availableBytes)
            .put("quota_objects", space.pool.quota().maxObjects())
            .put("quota_bytes", space.pool.quota().maxBytes())
            .put("rd", space.sum.get(Counter.READ))
            .put("rd_bytes", space.sum.get(Counter.READ_BYTES))
            .put("wr", space.sum.get(Counter.WRITE))
            .put("wr_bytes", space.sum.get(Counter.WRITE_BYTES))
            .put("compress_bytes_used", space.usage.compressedAllocatedBytes())
            .put("compress_under_bytes", space.usage.compressedOriginalBytes())
            .put("stored_raw", space.usage.storedBytes());
    return Json.of("name", space.pool.name()).put("id", space.pool.id()).put("stats", stats);
  }

  private static String rawText(Map<String, Capacity.Space> classes, Capacity.Space total) {
    TextTable table = new TextTable("CLASS", ">SIZE", ">AVAIL", ">USED", ">RAW USED", ">%RAW USED");
    BiConsumer<String, Capacity.Space> addRow =
        (name, space) ->
            table.row(
                name,
                Texts.bytes(space.totalBytes()),
                Texts.bytes(space.availableBytes()),
                Texts.bytes(space.usedBytes()),
                Texts.bytes(space.usedBytes()),
                Texts.decimal(100 * space.utilization(), 2));
    classes.forEach(addRow);
    addRow.accept("TOTAL", total);
    return "--- RAW STORAGE ---\n" + table;
  }

  private static String poolsText(List<PoolSpace> pools, boolean inDetail) {
    String[] headings = {
      "POOL",
      ">ID",
      ">PGS",
      ">STORED",
      ">OBJECTS",
      ">USED",
      ">%USED",
      ">MAX AVAIL",
      ">QUOTA OBJECTS",
      ">QUOTA BYTES",
      ">USED COMPR",
      ">UNDER COMPR"
    };
    int columns = inDetail ? headings.length : List.of(headings).indexOf(">QUOTA OBJECTS");
    TextTable table = new TextTable(Arrays.copyOf(headings, columns));
    for (PoolSpace space : pools) {
      Quota quota = space.pool.quota();
      Object[] cells = {
        space.pool.name(),
        space.pool.id(),
        space.pool.pgCount(),
        Texts.bytes(space.sum.get(Counter.BYTES)),
        space.sum.get(Counter.OBJECTS),
        Texts.bytes(space.usage.allocatedBytes()),
        Texts.decimal(100 * space.usedShare(), 2),
        Texts.bytes(space.availableBytes),
        quota.maxObjects() == 0 ? "N/A" : quota.maxObjects(),
        quota.maxBytes() == 0 ? "N/A" : Texts.bytes(quota.maxBytes()),
        Texts.bytes(space.usage.compressedAllocatedBytes()),
        Texts.bytes(space.usage.compressedOriginalBytes())
      };
      table.row(Arrays.copyOf(cells, columns));
    }
    return "\n--- POOLS ---\n" + table;
  }

  private static Reply poolStats(Invocation call) {
    List<Json> entries = new ArrayList<>();
    List<String> lines = new ArrayList<>();
    for (Pool pool :
        call.args().has("pool_name") ? List.of(call.pool("pool_name")) : call.map().pools()) {
      Activity activity = new Activity(call.view(), List.of(pool));
      entries.add(
          Json.of("pool_name", pool.name())
              .put("pool_id", pool.id())
              .put("pgs_by_state", call.view().census().countsByState(pool))
              .put("recovery", activity.backlogJson())
              .put("recovery_rate", activity.recoveryJson())
              .put("client_io_rate", activity.clientJson()));
      List<String> news = new ArrayList<>(activity.backlogLines());
      activity.recoveryLine().ifPresent(line -> news.add("recovery io " + line));
      activity.clientLine().ifPresent(line -> news.add("client io " + line));
      lines.add("pool " + pool.name() + " id " + pool.id());
      lines.add("  " + (news.isEmpty() ? "nothing is going on" : String.join("\n  ", news)) + "\n");
    }
    return Reply.of(entries, () -> Texts.lines(lines));
  }
}
