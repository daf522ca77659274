package io.lazuli.tools.rbd;

import static io.lazuli.rados.Rados.await;
import static io.lazuli.tools.client.Quantities.formatBytes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageRef;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Snapshot;
import io.lazuli.block.image.Differences;
import io.lazuli.block.image.Images;
import io.lazuli.block.io.Allocation;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The verbs that list things, with the stock tool's columns and JSON fields. */
final class Listings {
  private Listings() {}

  static void images(RbdCommand command, List<String> arguments) {
    Images images = command.place(arguments).images(command.rados());
    ArrayNode json = Format.array();
    if (!command.detailed) {
      List<String> names = images.list();
      names.forEach(json::add);
      printLines(command, names, json);
      return;
    }
    Table table = new Table("NAME", ">SIZE", "PARENT", ">FMT", "PROT", "LOCK");
    for (String name : images.list()) {
      HeaderObject object = images.find(name);
      ImageHeader header = object.read();
      LockInfo lock = lockOf(object);
      ObjectNode head = json.addObject();
      String parent = describe(command, name, header, header.head(), head);
      String held = lock.isExclusive() ? "excl" : "shr";
      if (!lock.holders().isEmpty()) {
        head.put("lock_type", lock.isExclusive() ? "exclusive" : "shared");
      }
      table.add(
          name,
          formatBytes(header.head().size()),
          parent,
          2,
          "",
          lock.holders().isEmpty() ? "" : held);
      for (Snapshot snapshot : header.userSnapshots()) {
        ObjectNode row = json.addObject();
        parent = describe(command, name, header, snapshot.version(), row);
        row.put("snapshot", snapshot.name())
            .put("snapshot_id", snapshot.id())
            .put("protected", Boolean.toString(snapshot.isProtected()));
        table.add(
            name + "@" + snapshot.name(),
            formatBytes(snapshot.version().size()),
            parent,
            2,
            snapshot.isProtected() ? "yes" : "",
            "");
      }
    }
    print(command, table, json);
  }

  static void snapshots(RbdCommand command, List<String> arguments) {
    Table table = new Table(">SNAPID", "NAME", ">SIZE", "PROTECTED", "TIMESTAMP");
    ArrayNode json = Format.array();
    for (Snapshot snapshot : command.find(command.image(arguments.get(0))).read().userSnapshots()) {
      String date = Descriptions.date(snapshot.created());
      long size = snapshot.version().size();
      table.add(
          snapshot.id(),
          snapshot.name(),
          formatBytes(size),
          snapshot.isProtected() ? "yes" : "",
          date);
      json.addObject()
          .put("id", snapshot.id())
          .put("name", snapshot.name())
          .put("size", size)
          .put("protected", Boolean.toString(snapshot.isProtected()))
          .put("timestamp", date);
    }
    print(command, table, json);
  }

  static void children(RbdCommand command, List<String> arguments) {
    ImageSpec spec = command.imageOrSnapshot(arguments.get(0));
    HeaderObject object = command.find(spec);
    ImageHeader header = object.read();
    List<ImageSpec> children = new ArrayList<>();
    for (Snapshot snapshot :
        spec.hasSnapshot() ? List.of(Descriptions.snapshotOf(header, spec)) : header.snapshots()) {
      for (ImageRef child : spec.images(command.rados()).children(object, snapshot)) {
        children.add(Descriptions.specOf(command.rados(), child, ""));
      }
    }
    children.sort(Comparator.comparing(ImageSpec::toString));
    ArrayNode json = Format.array();
    children.forEach(child -> Descriptions.putSpec(json.addObject(), child));
    printLines(command, children, json);
  }

  static void differences(RbdCommand command, List<String> arguments) {
    ImageSpec spec = command.imageOrSnapshot(arguments.get(0));
    ImageHeader header = command.find(spec).read();
    ImageVersion to =
        spec.hasSnapshot() ? Descriptions.snapshotOf(header, spec).version() : header.head();
    Optional<ImageVersion> from =
        Optional.ofNullable(command.fromSnapshot)
            .map(name -> Descriptions.snapshotOf(header, spec.at(name)).version());
    Table table = new Table("Offset", "Length", "Type");
    ArrayNode json = Format.array();
    for (Allocation run :
        Differences.between(command.rados(), header, from, to, command.wholeObjects)) {
      table.add(run.offset(), run.length(), run.hole() ? "zero" : "data");
      json.addObject()
          .put("offset", run.offset())
          .put("length", run.length())
          .put("exists", Boolean.toString(!run.hole()));
    }
    print(command, table, json);
  }

  static void locks(RbdCommand command, List<String> arguments) {
    Table table = new Table("Locker", "ID", "Address");
    ArrayNode json = Format.array();
    for (LockInfo.Holder holder : lockOf(command.find(command.image(arguments.get(0)))).holders()) {
      table.add("client." + holder.client(), holder.cookie(), holder.address());
      json.addObject()
          .put("id", holder.cookie())
          .put("locker", "client." + holder.client())
          .put("address", holder.address());
    }
    print(command, table, json);
  }

  static void metadata(RbdCommand command, List<String> arguments) {
    Table table = new Table("Key", "Value");
    ObjectNode json = Format.object();
    command
        .find(command.image(arguments.get(0)))
        .metadata()
        .forEach(
            (key, value) -> {
              table.add(key, value);
              json.put(key, value);
            });
    print(command, table, json);
  }

  static void print(RbdCommand command, Table table, JsonNode json) {
    if (command.format().isJson()) {
      command.out().json(json, command.format());
    } else if (!table.isEmpty()) {
      table.print(command.out());
    }
  }

  static void printLines(RbdCommand command, List<?> lines, JsonNode json) {
    if (command.format().isJson()) {
      command.out().json(json, command.format());
    } else {
      lines.forEach(line -> command.out().line(line.toString()));
    }
  }

  /** Fills in a row's JSON, and gives the name of the version's parent, if any. */
  private static String describe(
      RbdCommand command, String name, ImageHeader header, ImageVersion version, ObjectNode row) {
    row.put("image", name)
        .put("id", header.image().id())
        .put("size", version.size())
        .put("format", 2);
    Optional<ImageSpec> parent = Descriptions.parentOf(command.rados(), header, version);
    parent.ifPresent(
        spec ->
            Descriptions.putSpec(row.putObject("parent"), spec).put("snapshot", spec.snapshot()));
    return parent.map(ImageSpec::toString).orElse("");
  }

  private static LockInfo lockOf(HeaderObject header) {
    return await(header.pool().locks().info(header.name(), HeaderObject.LOCK_NAME));
  }
}
