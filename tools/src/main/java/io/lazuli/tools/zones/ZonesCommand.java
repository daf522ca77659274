package io.lazuli.tools.zones;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.zoned.ZoneUse;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Table;
import io.lazuli.tools.store.StoreOptions;
import io.lazuli.zoned.Zone;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code lazuli zones}. */
@Command(
    name = "zones",
    mixinStandardHelpOptions = true,
    description =
        "Draw the zone map of a stopped OSD: each zone's owner, state and live share. Writes nothing.")
public final class ZonesCommand implements Callable<Integer> {
  @Mixin private final StoreOptions options = new StoreOptions();

  @Option(names = "--list", description = "Print one line for each zone instead of the map.")
  private boolean list;

  @Option(
      names = {"-f", "--format"},
      description = "plain, json or json-pretty.")
  private String formatName = "plain";

  @Override
  public Integer call() throws IOException {
    Format format = Format.parse(formatName);
    MemoryBudget memory = options.memory();
    Printer out = new Printer(System.out);
    try (BlueStore store = BlueStore.openReadOnly(options.open(), memory)) {
      ZonedSpace space =
          store
              .zonedSpace()
              .orElseThrow(() -> new IOException(options.device() + " is not a zoned device"));
      List<ZoneUse> zones = space.zoneMap();
      if (format.isJson()) {
        out.json(json(space, zones), format);
      } else if (list) {
        table(zones).print(out);
      } else {
        new ZonePicture(zones).lines().forEach(out::line);
        out.line(
            String.format(
                Locale.ROOT,
                "%d of %d MiB available for object data",
                space.availableBytes() >> 20,
                space.capacityBytes() >> 20));
      }
    }
    out.flush();
    return 0;
  }

  private static Table table(List<ZoneUse> zones) {
    Table table = new Table("ZONE", "STATE", "OWNER", "WRITTEN", "LIVE", "%LIVE");
    for (ZoneUse use : zones) {
      Zone zone = use.zone();
      table.add(
          zone.index(),
          stateOf(zone),
          ZoneRole.of(use).word,
          zone.writtenBytes(),
          use.liveBytes(),
          ZonePicture.livePercent(use));
    }
    return table;
  }

  private static ObjectNode json(ZonedSpace space, List<ZoneUse> zones) {
    ObjectNode json =
        Format.object()
            .put("capacity_bytes", space.capacityBytes())
            .put("available_bytes", space.availableBytes());
    ArrayNode array = json.putArray("zones");
    for (ZoneUse use : zones) {
      array
          .addObject()
          .put("zone", use.zone().index())
          .put("state", stateOf(use.zone()))
          .put("owner", ZoneRole.of(use).word)
          .put("capacity_bytes", use.zone().capacityBytes())
          .put("written_bytes", use.zone().writtenBytes())
          .put("live_bytes", use.liveBytes());
    }
    return json;
  }

  private static String stateOf(Zone zone) {
    return zone.state().name().toLowerCase(Locale.ROOT);
  }
}
