package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.snapshot.PoolSnapshot;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Times;
import java.util.List;
import java.util.Map;

/** The verbs for pool snapshots. */
final class SnapshotVerbs {
  private SnapshotVerbs() {}

  static void list(RadosCommand command, List<String> none) {
    List<PoolSnapshot> snapshots = await(command.pool().snapshots().list());
    for (PoolSnapshot snapshot : snapshots) {
      String created = Times.format("uuuu.MM.dd HH:mm:ss", snapshot.created());
      command.out().line(snapshot.id() + "\t" + snapshot.name() + "\t" + created);
    }
    command.out().line(snapshots.size() + " snaps");
  }

  static void create(RadosCommand command, List<String> arguments) {
    await(command.pool().snapshots().create(arguments.get(0)));
    command.out().line("created pool " + command.pool().name() + " snap " + arguments.get(0));
  }

  static void remove(RadosCommand command, List<String> arguments) {
    await(command.pool().snapshots().remove(arguments.get(0)));
    command.out().line("removed pool " + command.pool().name() + " snap " + arguments.get(0));
  }

  static void rollback(RadosCommand command, List<String> arguments) {
    Pool pool = command.pool();
    PoolSnapshot snapshot = await(pool.snapshots().find(arguments.get(1)));
    await(pool.execute(arguments.get(0), new Operation().rollback(snapshot.id())));
    command.out().line("rolled back pool " + pool.name() + " to snapshot " + snapshot.name());
  }

  static void listClones(RadosCommand command, List<String> arguments) {
    String object = arguments.get(0);
    Format format = command.format();
    List<ObjectClone> clones = await(command.pool().query(object, Operation::listClones));
    if (format.isJson()) {
      Map<Long, String> names =
          await(command.pool().snapshots().list()).stream()
              .collect(toMap(PoolSnapshot::id, PoolSnapshot::name));
      command.out().json(clonesAsJson(object, clones, names), format);
      return;
    }
    command.out().line(object + ":\ncloneid\tsnaps\tsize\toverlap");
    for (ObjectClone clone : clones) {
      String snapshots = clone.snapshots().stream().map(String::valueOf).collect(joining(","));
      String overlap =
          clone.overlap().stream()
              .map(extent -> extent.offset() + "~" + extent.length())
              .collect(joining(",", "[", "]"));
      String middle = "\t" + (snapshots.isEmpty() ? "-" : snapshots) + "\t" + clone.size();
      command
          .out()
          .text(
              clone.id() == ObjectClone.HEAD
                  ? "head" + middle
                  : clone.id() + middle + "\t" + overlap + "\n");
    }
    command.out().line("");
  }

  private static JsonNode clonesAsJson(
      String object, List<ObjectClone> clones, Map<Long, String> names) {
    ObjectNode root = Format.object().put("name", object);
    ArrayNode list = root.putArray("clones");
    for (ObjectClone clone : clones) {
      boolean head = clone.id() == ObjectClone.HEAD;
      ObjectNode node =
          head ? list.addObject().put("id", "head") : list.addObject().put("id", clone.id());
      ArrayNode snapshots = node.putArray("snapshots");
      for (long id : clone.snapshots()) {
        ObjectNode snapshot = snapshots.addObject().put("id", id);
        if (names.containsKey(id)) {
          snapshot.put("name", names.get(id));
        }
      }
      node.put("size", clone.size());
      if (!head) {
        ArrayNode overlaps = node.putArray("overlaps");
        for (Extent extent : clone.overlap()) {
          overlaps.addObject().put("start", extent.offset()).put("length", extent.length());
        }
      }
    }
    return root;
  }
}
