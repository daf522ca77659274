package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.ScrubReport;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.tools.client.Format;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The verbs that show what scrubs found, with the stock tool's JSON fields. */
final class ScrubVerbs {
  private ScrubVerbs() {}

  static void listPgs(RadosCommand command, List<String> arguments) throws IOException {
    Command query =
        Command.of("pg ls")
            .with("pool", command.rados().pool(arguments.get(0)).id())
            .with("states", List.of("inconsistent"))
            .with("format", "json");
    Bytes answer = await(command.rados().cluster().command(query)).orThrow();
    ArrayNode ids = Format.array();
    for (JsonNode pg : new ObjectMapper().readTree(answer.toArray()).path("pg_stats")) {
      ids.add(pg.path("pgid").asText());
    }
    command.out().json(ids, command.format());
  }

  static void listObjects(RadosCommand command, List<String> arguments) {
    print(command, arguments.get(0), report -> report.objects().stream().map(ScrubVerbs::json));
  }

  static void listSnapshotSets(RadosCommand command, List<String> arguments) {
    print(
        command, arguments.get(0), report -> report.snapshotSets().stream().map(ScrubVerbs::json));
  }

  private static void print(
      RadosCommand command, String pg, Function<ScrubReport, Stream<JsonNode>> findings) {
    Format format = command.format();
    ScrubReport report = await(command.rados().cluster().scrubReport(pg));
    ObjectNode root = Format.object().put("epoch", Integer.toUnsignedLong(report.epoch()));
    root.putArray("inconsistents").addAll(findings.apply(report).toList());
    command.out().json(root, format);
  }

  private static JsonNode json(ScrubReport.DamagedObject damaged) {
    ObjectNode node = Format.object();
    node.set(
        "object", name(damaged.object(), damaged.snapshot()).put("version", damaged.version()));
    damaged.errors().forEach(node.putArray("errors")::add);
    damaged.copies().stream()
        .flatMap(copy -> copy.errors().stream())
        .distinct()
        .forEach(node.putArray("union_shard_errors")::add);
    damaged.copies().stream().map(ScrubVerbs::json).forEach(node.putArray("shards")::add);
    return node;
  }

  private static JsonNode json(ScrubReport.Copy copy) {
    ObjectNode node = Format.object().put("osd", copy.osd()).put("primary", copy.isPrimary());
    copy.shard().ifPresent(shard -> node.put("shard", shard));
    copy.errors().forEach(node.putArray("errors")::add);
    copy.size().ifPresent(size -> node.put("size", size));
    copy.omapDigest().ifPresent(digest -> node.put("omap_digest", "0x%08x".formatted(digest)));
    copy.dataDigest().ifPresent(digest -> node.put("data_digest", "0x%08x".formatted(digest)));
    return node;
  }

  private static JsonNode json(ScrubReport.SnapshotSet set) {
    ObjectNode node = name(set.object(), set.snapshot());
    set.errors().forEach(node.putArray("errors")::add);
    if (!set.extraClones().isEmpty()) {
      set.extraClones().forEach(node.putArray("extra clones")::add);
    }
    if (!set.missingClones().isEmpty()) {
      set.missingClones().forEach(node.putArray("missing")::add);
    }
    return node;
  }

  private static ObjectNode name(ObjectEntry object, long snapshot) {
    ObjectNode node =
        Format.object()
            .put("name", object.name())
            .put("nspace", object.namespace())
            .put("locator", object.locator());
    return snapshot == ObjectClone.HEAD ? node.put("snap", "head") : node.put("snap", snapshot);
  }
}
