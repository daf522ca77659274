package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.TextTable;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.live.Capacity;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The hierarchy with each OSD's state or space. */
public final class TreeCommands {
  private static final int KIB = 1024;

  private final ClusterView view;
  private final CrushMap crush;
  private final List<Node> nodes = new ArrayList<>();
  private final List<Node> strays;
  private final Map<Integer, Integer> pgCounts = new HashMap<>();

  private record Node(int id, int depth, long weight) {}

  private TreeCommands(ClusterView view) {
    this.view = view;
    this.crush = view.map().crush();
    this.strays =
        view.map().osds().stream()
            .filter(osd -> !crush.contains(osd.id()))
            .map(osd -> new Node(osd.id(), 0, 0))
            .toList();
    crush.buckets().stream()
        .filter(bucket -> crush.parentOf(bucket.id()).isEmpty())
        .forEach(root -> walk(new Node(root.id(), 0, root.weight())));
  }

  public static List<Command> all() {
    return List.of(
        Command.of(
            "osd r",
            "osd tree [states:up|down|in|out|destroyed...]",
            "Shows the hierarchy, with all OSDs or those in some states.",
            call -> new TreeCommands(call.view()).tree(call.args().list("states"))),
        Command.of(
            "osd r",
            "osd crush tree",
            "Shows the hierarchy.",
            call -> new TreeCommands(call.view()).tree(List.of())),
        Command.of(
            "osd r",
            "osd df [output_method:plain|tree]",
            "Shows each OSD's space and number of PGs.",
            call ->
                new TreeCommands(call.view())
                    .df(call.args().text("output_method").equals("tree"))));
  }

  private void walk(Node node) {
    nodes.add(node);
    crush.bucket(node.id).map(Bucket::items).orElse(List.of()).stream()
        .sorted(
            Comparator.comparing((Bucket.Item item) -> item.id() < 0 ? crush.nameOf(item.id()) : "")
                .thenComparing(Bucket.Item::id))
        .forEach(item -> walk(new Node(item.id(), node.depth + 1, item.weight())));
  }

  private Reply tree(List<String> states) {
    Predicate<Node> isShown =
        node ->
            states.isEmpty()
                || crush.devicesUnder(node.id).anyMatch(osd -> statesOf(osd).containsAll(states));
    TextTable table =
        new TextTable(">ID", ">CLASS", "WEIGHT", "TYPE NAME", ">STATUS", ">REWEIGHT", ">PRI-AFF");
    Stream.concat(nodes.stream(), strays.stream())
        .filter(isShown)
        .forEach(
            node -> {
              Optional<OsdInfo> osd = view.map().osd(node.id);
              table.row(
                  node.id,
                  crush.classOf(node.id),
                  Texts.weight(node.weight),
                  label(node),
                  osd.map(TreeCommands::status).orElse(""),
                  osd.map(it -> Texts.weight(it.weight())).orElse(""),
                  osd.map(it -> Texts.weight(it.primaryAffinity())).orElse(""));
            });
    return Reply.of(
        Json.of("nodes", nodes.stream().filter(isShown).map(this::json).toList())
            .put("stray", strays.stream().filter(isShown).map(this::json).toList()),
        table::toString);
  }

  private Reply df(boolean asTree) {
    view.census()
        .pgs()
        .forEach(
            pg ->
                Stream.concat(pg.up().stream(), pg.acting().stream())
                    .distinct()
                    .forEach(osd -> pgCounts.merge(osd, 1, Integer::sum)));
    Capacity.Space total = view.capacity().total();
    TextTable table =
        new TextTable(
            ">ID",
            ">CLASS",
            "WEIGHT",
            ">REWEIGHT",
            ">SIZE",
            ">RAW USE",
            ">DATA",
            ">META",
            ">AVAIL",
            ">%USE",
            ">VAR",
            ">PGS",
            ">STATUS",
            asTree ? "TYPE NAME" : "");
    List<Json> entries = new ArrayList<>();
    for (Node node :
        Stream.concat(nodes.stream(), strays.stream())
            .filter(node -> asTree || node.id >= 0)
            .toList()) {
      Capacity.Space space = view.capacity().sum(crush.devicesUnder(node.id));
      double variance = Texts.ratio(space.utilization(), total.utilization());
      Optional<OsdInfo> osd = view.map().osd(node.id);
      int pgs = pgCounts.getOrDefault(node.id, 0);
      entries.add(
          json(node)
              .put("kb", space.totalBytes() / KIB)
              .put("kb_used", space.usedBytes() / KIB)
              .put("kb_used_data", space.dataBytes() / KIB)
              .put("kb_used_meta", space.metadataBytes() / KIB)
              .put("kb_avail", space.availableBytes() / KIB)
              .put("utilization", 100 * space.utilization())
              .put("var", variance)
              .put("pgs", pgs));
      table.row(
          node.id,
          crush.classOf(node.id),
          Texts.weight(node.weight),
          osd.map(it -> Texts.weight(it.weight())).orElse("-"),
          Texts.bytes(space.totalBytes()),
          Texts.bytes(space.usedBytes()),
          Texts.bytes(space.dataBytes()),
          Texts.bytes(space.metadataBytes()),
          Texts.bytes(space.availableBytes()),
          Texts.decimal(100 * space.utilization(), 2),
          Texts.decimal(variance, 2),
          osd.isPresent() ? pgs : "-",
          osd.map(TreeCommands::status).orElse(""),
          asTree ? label(node) : "");
    }
    table.row(
        "",
        "",
        "",
        "TOTAL",
        Texts.bytes(total.totalBytes()),
        Texts.bytes(total.usedBytes()),
        Texts.bytes(total.dataBytes()),
        Texts.bytes(total.metadataBytes()),
        Texts.bytes(total.availableBytes()),
        Texts.decimal(100 * total.utilization(), 2));
    Json summary =
        Json.of("total_kb", total.totalBytes() / KIB)
            .put("total_kb_used", total.usedBytes() / KIB)
            .put("total_kb_avail", total.availableBytes() / KIB)
            .put("average_utilization", 100 * total.utilization());
    return Reply.of(
        Json.of("nodes", entries).put("stray", List.of()).put("summary", summary), table::toString);
  }

  private Json json(Node node) {
    int type = crush.bucket(node.id).map(Bucket::type).orElse(CrushMap.DEVICE_TYPE);
    Json json =
        Json.of("id", node.id)
            .put("name", crush.nameOf(node.id))
            .put("type", crush.typeName(type))
            .put("type_id", type);
    crush
        .bucket(node.id)
        .ifPresent(
            bucket -> json.put("children", bucket.items().stream().map(Bucket.Item::id).toList()));
    view.map()
        .osd(node.id)
        .ifPresent(
            osd ->
                json.put("device_class", crush.classOf(node.id))
                    .put("crush_weight", Weights.toDouble(node.weight))
                    .put("depth", node.depth)
                    .put("exists", 1)
                    .put("status", status(osd))
                    .put("reweight", Weights.toDouble(osd.weight()))
                    .put("primary_affinity", Weights.toDouble(osd.primaryAffinity())));
    return json;
  }

  private String label(Node node) {
    return "    ".repeat(node.depth)
        + crush.bucket(node.id).map(bucket -> crush.typeName(bucket.type()) + " ").orElse("")
        + crush.nameOf(node.id);
  }

  private List<String> statesOf(int id) {
    return view.map()
        .osd(id)
        .map(osd -> List.of(status(osd), osd.isIn() ? "in" : "out"))
        .orElse(List.of());
  }

  private static String status(OsdInfo osd) {
    return osd.isUp() ? "up" : osd.has(OsdFlag.DESTROYED) ? "destroyed" : "down";
  }
}
