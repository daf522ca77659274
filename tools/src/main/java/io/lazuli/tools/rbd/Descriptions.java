package io.lazuli.tools.rbd;

import static io.lazuli.tools.client.Quantities.formatBytes;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.block.format.Directory;
import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageRef;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.Parent;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.watch.Watcher;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Times;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The verbs that describe one image, with the stock tool's JSON fields. */
final class Descriptions {
  private Descriptions() {}

  static void info(RbdCommand command, List<String> arguments) {
    ImageSpec spec = command.imageOrSnapshot(arguments.get(0));
    ImageHeader header = command.find(spec).read();
    Optional<Snapshot> snapshot =
        spec.hasSnapshot() ? Optional.of(snapshotOf(header, spec)) : Optional.empty();
    ImageVersion version = snapshot.map(Snapshot::version).orElse(header.head());
    Layout layout = header.layout();
    List<String> features = header.features().stream().sorted().map(Feature::toString).toList();
    Facts facts = new Facts("rbd image '" + spec.image() + "':");
    facts
        .json
        .put("name", spec.image())
        .put("size", version.size())
        .put("objects", layout.objectCount(version.size()));
    facts.json.put("order", layout.order()).put("object_size", layout.objectBytes());
    facts.line(
        "size "
            + formatBytes(version.size())
            + " in "
            + layout.objectCount(version.size())
            + " objects");
    facts.line("order " + layout.order() + " (" + formatBytes(layout.objectBytes()) + " objects)");
    facts.add("snapshot_count", header.snapshots().size());
    facts.add("id", header.image().id());
    if (header.has(Feature.DATA_POOL)) {
      facts.add("data_pool", command.rados().pool(header.dataPool()).name());
    }
    facts.add("block_name_prefix", header.objectPrefix());
    facts.add("format", 2);
    facts.add("features", features);
    facts.add("flags", version.objectMapValid() ? List.of() : List.of("object map invalid"));
    facts.add("create_timestamp", date(header.created()));
    snapshot.ifPresent(one -> facts.add("protected", Boolean.toString(one.isProtected())));
    parentOf(command.rados(), header, version)
        .ifPresent(
            parent -> {
              facts.line("parent: " + parent + "\n\toverlap: " + formatBytes(version.overlap()));
              putSpec(facts.json.putObject("parent"), parent)
                  .put("snapshot", parent.snapshot())
                  .put("overlap", version.overlap());
            });
    if (header.has(Feature.STRIPING)) {
      facts.add("stripe_unit", layout.stripeUnit());
      facts.add("stripe_count", layout.stripeCount());
    }
    facts.print(command);
  }

  static void status(RbdCommand command, List<String> arguments) {
    List<Watcher> watchers = command.find(command.image(arguments.get(0))).watchers();
    Facts facts = new Facts(watchers.isEmpty() ? "Watchers: none" : "Watchers:");
    ArrayNode list = facts.json.putArray("watchers");
    for (Watcher watcher : watchers) {
      list.addObject()
          .put("address", watcher.address())
          .put("client", watcher.id().client())
          .put("cookie", watcher.id().cookie());
      facts.line(
          "watcher="
              + watcher.address()
              + " client."
              + watcher.id().client()
              + " cookie="
              + watcher.id().cookie());
    }
    facts.print(command);
  }

  static Snapshot snapshotOf(ImageHeader header, ImageSpec spec) {
    return header
        .snapshot(spec.snapshot())
        .orElseThrow(() -> RadosException.of(Errno.ENOENT, "snapshot " + spec + " does not exist"));
  }

  static Optional<ImageSpec> parentOf(Rados rados, ImageHeader header, ImageVersion version) {
    if (!version.hasParent() || header.parent().isEmpty()) {
      return Optional.empty();
    }
    Parent parent = header.parent().get();
    String snapshot =
        HeaderObject.of(rados, parent.image())
            .read()
            .snapshot(parent.snapshot())
            .map(Snapshot::name)
            .orElse("");
    return Optional.of(specOf(rados, parent.image(), snapshot));
  }

  /** An image in the trash goes by its id. */
  static ImageSpec specOf(Rados rados, ImageRef image, String snapshot) {
    HeaderObject header = HeaderObject.of(rados, image);
    String name = new Directory(header.pool()).nameOf(image.id()).orElse(image.id());
    return new ImageSpec(header.pool().name(), image.namespace(), name, snapshot);
  }

  static ObjectNode putSpec(ObjectNode node, ImageSpec spec) {
    return node.put("pool", spec.pool())
        .put("pool_namespace", spec.namespace())
        .put("image", spec.image());
  }

  static String date(Instant time) {
    return Times.format("EEE MMM ppd HH:mm:ss uuuu", time);
  }

  /** The same facts as indented lines and as JSON. */
  private static final class Facts {
    private final ObjectNode json = Format.object();
    private final StringBuilder text;

    Facts(String heading) {
      text = new StringBuilder(Printer.oneLine(heading));
    }

    void line(String line) {
      text.append("\n\t").append(line);
    }

    void add(String key, String value) {
      json.put(key, value);
      line(key + ": " + value);
    }

    void add(String key, long value) {
      json.put(key, value);
      line(key + ": " + value);
    }

    void add(String key, List<String> values) {
      values.forEach(json.putArray(key)::add);
      line(key + ": " + String.join(", ", values));
    }

    void print(RbdCommand command) {
      if (command.format().isJson()) {
        command.out().json(json, command.format());
      } else {
        command.out().line(text.toString());
      }
    }
  }
}
