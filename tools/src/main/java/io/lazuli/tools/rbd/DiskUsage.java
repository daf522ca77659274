package io.lazuli.tools.rbd;

import static io.lazuli.rados.Rados.await;
import static io.lazuli.tools.client.Quantities.formatBytes;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.format.ObjectState;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Table;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/** {@code du}: for each version, the whole objects that have changed since the one before. */
final class DiskUsage {
  private DiskUsage() {}

  static void run(RbdCommand command, List<String> arguments) {
    List<String> names =
        arguments.isEmpty() ? command.defaults().images(command.rados()).list() : arguments;
    Table table = new Table("NAME", ">PROVISIONED", ">USED");
    ObjectNode json = Format.object();
    ArrayNode rows = json.putArray("images");
    long provisioned = 0;
    long total = 0;
    for (String name : names) {
      ImageSpec spec = command.image(name);
      HeaderObject object = command.find(spec);
      ImageHeader header = object.read();
      Pool data = command.rados().pool(header.dataPool()).withNamespace(spec.namespace());
      for (ImageVersion version : header.versions()) {
        long used = changedBytes(object, header, version, data);
        Optional<Snapshot> snapshot = header.snapshot(version.snapshot());
        ObjectNode row = rows.addObject().put("name", spec.image()).put("id", header.image().id());
        snapshot.ifPresent(one -> row.put("snapshot", one.name()).put("snapshot_id", one.id()));
        row.put("provisioned_size", version.size()).put("used_size", used);
        table.add(
            spec.image() + snapshot.map(one -> "@" + one.name()).orElse(""),
            formatBytes(version.size()),
            formatBytes(used));
        total += used;
      }
      provisioned += header.head().size();
    }
    if (rows.size() > 1) {
      table.add("<TOTAL>", formatBytes(provisioned), formatBytes(total));
    }
    if (arguments.isEmpty()) {
      json.put("total_provisioned_size", provisioned).put("total_used_size", total);
    }
    Listings.print(command, table, json);
  }

  private static long changedBytes(
      HeaderObject object, ImageHeader header, ImageVersion version, Pool data) {
    long count = header.layout().objectCount(version.size());
    Optional<ObjectStates> states =
        header.isMapped(version) && header.has(Feature.FAST_DIFF)
            ? new ObjectMapObject(object, version.snapshot()).load(count)
            : Optional.empty();
    LongPredicate changed =
        states.isPresent()
            ? number -> states.get().get(number) == ObjectState.DIRTY
            : number -> isNewIn(version, header, data, number);
    return LongStream.range(0, count)
        .filter(changed)
        .map(number -> header.layout().bytesBefore(number, version.size()))
        .sum();
  }

  /** Without an object map, an object is asked for its time of change in both versions. */
  private static boolean isNewIn(ImageVersion version, ImageHeader header, Pool data, long number) {
    String name = header.dataObject(number);
    Optional<ObjectStat> now = stat(data.atSnapshot(version.snapshot()), name);
    int index = header.versions().indexOf(version);
    return now.isPresent()
        && (index == 0
            || !now.equals(
                stat(data.atSnapshot(header.versions().get(index - 1).snapshot()), name)));
  }

  private static Optional<ObjectStat> stat(Pool pool, String name) {
    try {
      return Optional.of(await(pool.stat(name)));
    } catch (RadosException.NotFound e) {
      return Optional.empty();
    }
  }
}
