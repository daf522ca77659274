package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.PgHashing;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.command.pool.PoolDump;
import io.lazuli.monitor.state.MapHistory;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The commands that show the OSD map. */
public final class MapCommands {
  private MapCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "osd r",
            "osd ls",
            "Lists the OSDs' ids.",
            call -> Reply.list(call.map().osds().stream().map(OsdInfo::id).toList())),
        Command.of(
            "osd r",
            "osd dump [epoch:int]",
            "Shows the OSD map.",
            call -> Reply.of(json(mapOf(call)), () -> text(mapOf(call)))),
        Command.of(
            "osd r",
            "osd getmap [epoch:int]",
            "Writes the map that stock clients get.",
            call ->
                Reply.raw(StockMapEncoder.encode(mapOf(call)))
                    .withStatus("got osdmap epoch " + mapOf(call).epoch())),
        Command.of(
            "osd r",
            "osd map <pool:pool> <object> [nspace]",
            "Shows an object's PG and OSDs.",
            MapCommands::locate),
        Command.of(
            "osd r", "osd find <id:osd>", "Shows an OSD's address and place.", MapCommands::find),
        Command.of(
            "osd r",
            "osd metadata [id:osd]",
            "Shows what OSDs said of themselves when they booted.",
            call ->
                Reply.json(
                    call.args().has("id")
                        ? metadata(call.osd("id"), call)
                        : call.map().osds().stream().map(osd -> metadata(osd, call)).toList())));
  }

  static Json placementJson(Placement placement) {
    return Json.of("up", placement.up())
        .put("up_primary", placement.upPrimary())
        .put("acting", placement.acting())
        .put("acting_primary", placement.primary());
  }

  private static OsdMap mapOf(Invocation call) {
    MapHistory maps = call.state().maps();
    Epoch epoch = new Epoch(call.args().number("epoch", 0));
    return epoch.equals(Epoch.ZERO)
        ? call.map()
        : maps.at(epoch)
            .orElseThrow(
                () ->
                    new ErrnoException(
                        Errno.ENOENT,
                        "there is no map for epoch %s; the monitors have %s to %s"
                            .formatted(epoch, maps.oldest().epoch(), maps.newest().epoch())));
  }

  private static Reply locate(Invocation call) {
    Pool pool = call.pool("pool");
    String object = call.args().text("object");
    String namespace = call.args().text("nspace");
    int hash =
        PgHashing.objectHash(ByteString.of(namespace).array(), ByteString.of(object).array());
    PgId raw = new PgId(pool.id(), hash);
    PgId pg = pool.pgOf(hash);
    Placement placement = call.map().placement(pg);
    String name = namespace.isEmpty() ? object : namespace + "/" + object;
    Json json =
        Json.of("epoch", call.map().epoch())
            .put("pool", pool.name())
            .put("pool_id", pool.id())
            .put("objname", name)
            .put("raw_pgid", raw)
            .put("pgid", pg)
            .putAll(placementJson(placement));
    return Reply.of(
        json,
        () ->
            "osdmap e%s pool '%s' (%d) object '%s' -> pg %s (%s) -> up (%s, p%d) acting (%s, p%d)\n"
                .formatted(
                    call.map().epoch(),
                    pool.name(),
                    pool.id(),
                    name,
                    raw,
                    pg,
                    Placement.describe(placement.up()),
                    placement.upPrimary(),
                    Placement.describe(placement.acting()),
                    placement.primary()));
  }

  private static Reply find(Invocation call) {
    OsdInfo osd = call.osd("id");
    CrushMap crush = call.map().crush();
    Json location = Json.object();
    for (Optional<Bucket> above = crush.parentOf(osd.id());
        above.isPresent();
        above = crush.parentOf(above.get().id())) {
      location.put(crush.typeName(above.get().type()), above.get().name());
    }
    return Reply.json(
        Json.of("osd", osd.id())
            .put("addrs", Texts.addressVector(osd.address()))
            .put("osd_fsid", osd.uuid())
            .put("host", call.state().osdMetadata(osd.id()).getOrDefault("hostname", ""))
            .put("crush_location", location));
  }

  private static Json metadata(OsdInfo osd, Invocation call) {
    Json json = Json.of("id", osd.id());
    call.state().osdMetadata(osd.id()).forEach(json::put);
    return json;
  }

  private static Json json(OsdMap map) {
    ClusterPolicy policy = map.policy();
    Json profiles = Json.object();
    policy.erasureProfiles().forEach((name, profile) -> profiles.put(name, profile.settings()));
    List<Json> temps = new ArrayList<>();
    List<Json> remaps = new ArrayList<>();
    new TreeMap<>(map.overrides())
        .forEach(
            (pg, override) -> {
              if (!override.temp().isEmpty()) {
                temps.add(Json.of("pgid", pg).put("osds", override.temp()));
              }
              if (!override.remaps().isEmpty()) {
                remaps.add(
                    Json.of("pgid", pg)
                        .put(
                            "mappings",
                            override.remaps().stream()
                                .map(it -> Json.of("from", it.from()).put("to", it.to()))
                                .toList()));
              }
            });
    return Json.of("epoch", map.epoch())
        .put("fsid", map.fsid())
        .put("created", map.created())
        .put("modified", map.modified())
        .put("flags", Flag.join(policy.flags(), ","))
        .put("flags_set", policy.flags().stream().map(Flag::word).toList())
        .put("full_ratio", policy.fullRatios().full())
        .put("backfillfull_ratio", policy.fullRatios().backfillFull())
        .put("nearfull_ratio", policy.fullRatios().nearFull())
        .put("pool_max", map.lastPoolId())
        .put("max_osd", map.osdSlots())
        .put("require_min_compat_client", PolicyCommands.minClientRelease(map))
        .put("pools", map.pools().stream().map(PoolDump::json).toList())
        .put("osds", map.osds().stream().map(MapCommands::json).toList())
        .put("pg_upmap_items", remaps)
        .put("pg_temp", temps)
        .put("blocklist", map.blocklist())
        .put("erasure_code_profiles", profiles);
  }

  private static Json json(OsdInfo osd) {
    return Json.of("osd", osd.id())
        .put("uuid", osd.uuid())
        .put("up", osd.isUp() ? 1 : 0)
        .put("in", osd.isIn() ? 1 : 0)
        .put("weight", Weights.toDouble(osd.weight()))
        .put("primary_affinity", Weights.toDouble(osd.primaryAffinity()))
        .put("up_from", osd.upFrom())
        .put("up_thru", osd.upThru())
        .put("down_at", osd.downAt())
        .put("lost_at", osd.lostAt())
        .put("public_addrs", Texts.addressVector(osd.address()))
        .put(
            "public_addr",
            osd.address().socketText() + "/" + Integer.toUnsignedString(osd.address().nonce()))
        .put("state", stateOf(osd));
  }

  private static String text(OsdMap map) {
    ClusterPolicy.FullRatios ratios = map.policy().fullRatios();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "epoch " + map.epoch(),
                "fsid " + map.fsid(),
                "created " + Texts.time(map.created()),
                "modified " + Texts.time(map.modified()),
                "flags " + Flag.join(map.policy().flags(), ","),
                "full_ratio " + ratios.full(),
                "backfillfull_ratio " + ratios.backfillFull(),
                "nearfull_ratio " + ratios.nearFull(),
                "require_min_compat_client " + PolicyCommands.minClientRelease(map)));
    map.pools().forEach(pool -> lines.add(PoolDump.text(pool)));
    lines.add("max_osd " + map.osdSlots());
    map.osds()
        .forEach(
            osd ->
                lines.add(
                    "osd.%d %-4s %-3s weight %s up_from %s up_thru %s down_at %s %s %s %s"
                        .formatted(
                            osd.id(),
                            osd.isUp() ? "up" : "down",
                            osd.isIn() ? "in" : "out",
                            Texts.weight(osd.weight()),
                            osd.upFrom(),
                            osd.upThru(),
                            osd.downAt(),
                            osd.address(),
                            String.join(",", stateOf(osd)),
                            osd.uuid())));
    new TreeMap<>(map.overrides())
        .forEach(
            (pg, override) -> {
              if (!override.remaps().isEmpty()) {
                lines.add(
                    "pg_upmap_items "
                        + pg
                        + " "
                        + Placement.describe(
                            override.remaps().stream()
                                .flatMap(it -> Stream.of(it.from(), it.to()))
                                .toList()));
              }
              if (!override.temp().isEmpty()) {
                lines.add("pg_temp " + pg + " " + Placement.describe(override.temp()));
              }
            });
    map.blocklist()
        .forEach(
            (client, until) -> lines.add("blocklist " + client + " expires " + Texts.time(until)));
    return Texts.lines(lines);
  }

  private static List<String> stateOf(OsdInfo osd) {
    return Stream.concat(Stream.of("exists"), osd.flags().stream().map(Flag::word))
        .sorted()
        .toList();
  }
}
