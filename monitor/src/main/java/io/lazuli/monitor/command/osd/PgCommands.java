package io.lazuli.monitor.command.osd;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.TextTable;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.live.PgCensus;
import io.lazuli.monitor.live.ScrubQueue;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Lists of PGs, and orders to scrub them. {@code ceph pg ID query} goes to the PG's primary. */
public final class PgCommands {
  private PgCommands() {}

  public static List<Command> all() {
    List<Command> commands =
        new ArrayList<>(
            List.of(
                Command.of(
                    "pg r",
                    "pg ls [pool:int] [states...]",
                    "Lists the PGs of all pools or one, in any state or one of those given.",
                    call ->
                        list(
                            call,
                            pg ->
                                !call.args().has("pool")
                                    || pg.pg().pool() == call.args().number("pool", 0))),
                Command.of(
                    "pg r",
                    "pg ls-by-pool <poolstr> [states...]",
                    "Lists a pool's PGs.",
                    PgCommands::listByPool),
                Command.of(
                    "pg r",
                    "pg ls-by-osd <osd:osd> [states...]",
                    "Lists the PGs on an OSD.",
                    call -> listByOsd(call, Placement::involves)),
                Command.of(
                    "pg r",
                    "pg ls-by-primary <osd:osd> [states...]",
                    "Lists the PGs that an OSD leads.",
                    call -> listByOsd(call, (placement, osd) -> placement.primary() == osd)),
                Command.of(
                    "pg r",
                    "pg dump_stuck [stuckops:inactive|unclean|stale|undersized|degraded...]",
                    "Lists the PGs that are in trouble now.",
                    PgCommands::listStuck),
                Command.of(
                    "pg r",
                    "pg dump [dumpcontents:all|pgs|pgs_brief]",
                    "Shows all PGs.",
                    PgCommands::dump),
                Command.of("pg r", "pg map <pgid:pg>", "Shows a PG's OSDs.", PgCommands::locate)));
    for (ScrubQueue.Kind kind : ScrubQueue.Kind.values()) {
      String verb =
          switch (kind) {
            case SCRUB -> "Compares the copies' metadata in ";
            case DEEP_SCRUB -> "Reads and compares all data in ";
            case REPAIR -> "Replaces bad copies by good ones in ";
          };
      commands.add(
          Command.of(
              "osd rw",
              "pg " + kind.word() + " <pgid:pg>",
              verb + "a PG.",
              call -> scrubPg(call, kind)));
      commands.add(
          Command.of(
              "osd rw",
              "osd " + kind.word() + " <who>",
              verb + "the PGs that an OSD, or `all`, leads.",
              call -> scrubOsds(call, kind)));
      commands.add(
          Command.of(
              "osd rw",
              "osd pool " + kind.word() + " <who:pool>",
              verb + "a pool.",
              call -> scrub(call, kind, call.pool("who").pgs())));
    }
    return commands;
  }

  private static Reply listByPool(Invocation call) {
    long pool = call.pool("poolstr").id();
    return list(call, pg -> pg.pg().pool() == pool);
  }

  private static Reply listByOsd(Invocation call, BiPredicate<Placement, Integer> isWanted) {
    int osd = call.osd("osd").id();
    return list(call, pg -> isWanted.test(call.map().placement(pg.pg()), osd));
  }

  private static Reply list(Invocation call, Predicate<PgStats> isWanted) {
    Predicate<PgStats> isInState =
        call.args().list("states").stream()
            .map(PgCommands::inState)
            .reduce(Predicate::or)
            .orElse(pg -> true);
    List<PgStats> pgs =
        call.view().census().pgs().stream().filter(isWanted.and(isInState)).toList();
    return Reply.of(
        Json.of("pg_ready", true).put("pg_stats", json(pgs, call.map())),
        () -> table(pgs, call.map()));
  }

  private static Reply listStuck(Invocation call) {
    List<String> kinds =
        call.args().has("stuckops") ? call.args().list("stuckops") : List.of("unclean");
    Predicate<PgStats> isStuck =
        kinds.stream().map(PgCommands::inState).reduce(Predicate::or).orElseThrow();
    List<PgStats> pgs = call.view().census().pgs().stream().filter(isStuck).toList();
    return Reply.of(
            Json.of("pg_ready", true).put("stuck_pg_stats", json(pgs, call.map())),
            () -> table(pgs, call.map()))
        .withStatus("ok");
  }

  private static Reply dump(Invocation call) {
    PgCensus census = call.view().census();
    String contents = call.args().optional("dumpcontents").orElse("all");
    Json stats = Json.of("pg_stats", json(census.pgs(), call.map()));
    Json json = Json.of("pg_ready", true);
    if (contents.equals("all")) {
      List<Json> pools =
          call.map().pools().stream()
              .map(
                  pool ->
                      Json.of("poolid", pool.id())
                          .put("num_pg", pool.pgCount())
                          .put("stat_sum", json(census.sumOf(pool))))
              .toList();
      json.put(
          "pg_map",
          stats
              .put("pg_stats_sum", Json.of("stat_sum", json(census.sum())))
              .put("pool_stats", pools));
    } else {
      json.putAll(stats);
    }
    return Reply.of(json, () -> table(census.pgs(), call.map())).withStatus("dumped " + contents);
  }

  private static Reply locate(Invocation call) {
    PgId raw = PgId.parse(call.args().text("pgid"));
    PgId pg =
        call.map()
            .pool(raw.pool())
            .orElseThrow(() -> new ErrnoException(Errno.ENOENT, "pg '" + raw + "' does not exist"))
            .pgOf(raw.seed());
    Placement placement = call.map().placement(pg);
    return Reply.of(
        Json.of("epoch", call.map().epoch())
            .put("raw_pgid", raw)
            .put("pgid", pg)
            .putAll(MapCommands.placementJson(placement)),
        () ->
            "osdmap e%s pg %s (%s) -> up %s acting %s\n"
                .formatted(
                    call.map().epoch(),
                    raw,
                    pg,
                    Placement.describe(placement.up()),
                    Placement.describe(placement.acting())));
  }

  private static Reply scrubPg(Invocation call, ScrubQueue.Kind kind) {
    Placement placement = call.map().placement(call.pg());
    if (!placement.hasPrimary()) {
      throw new ErrnoException(Errno.EAGAIN, "pg " + call.pg() + " has no primary osd");
    }
    return scrub(call, kind, List.of(call.pg()))
        .withStatus(
            "instructing pg "
                + call.pg()
                + " on osd."
                + placement.primary()
                + " to "
                + kind.word());
  }

  private static Reply scrubOsds(Invocation call, ScrubQueue.Kind kind) {
    Set<Integer> osds =
        call.osds("who").stream()
            .filter(OsdInfo::isUp)
            .map(OsdInfo::id)
            .collect(Collectors.toSet());
    if (osds.isEmpty()) {
      throw new ErrnoException(Errno.EAGAIN, "osd " + call.args().text("who") + " is not up");
    }
    return scrub(
        call,
        kind,
        call.view().census().pgs().stream()
            .map(PgStats::pg)
            .filter(pg -> osds.contains(call.map().placement(pg).primary()))
            .toList());
  }

  private static Reply scrub(Invocation call, ScrubQueue.Kind kind, List<PgId> pgs) {
    pgs.forEach(pg -> call.view().live().scrubs().add(pg, kind));
    return Reply.status("instructing " + pgs.size() + " pgs to " + kind.word());
  }

  private static Predicate<PgStats> inState(String word) {
    return switch (word) {
      case "all" -> pg -> true;
      case "unknown" -> pg -> pg.state().isEmpty();
      case "inactive" -> pg -> !pg.is(PgState.ACTIVE);
      case "unclean" -> pg -> !pg.is(PgState.CLEAN);
      default -> {
        PgState state =
            Flag.ofWord(PgState.class, word)
                .orElseThrow(
                    () ->
                        new ErrnoException(
                            Errno.EINVAL,
                            "'"
                                + word
                                + "' is not a valid pg state; choose from "
                                + Flag.join(List.of(PgState.values()), ", ")));
        yield pg -> pg.is(state);
      }
    };
  }

  private static List<Json> json(List<PgStats> pgs, OsdMap map) {
    return pgs.stream()
        .map(
            pg ->
                Json.of("pgid", pg.pg())
                    .put("version", version(pg))
                    .put("reported_epoch", pg.epoch())
                    .put("state", PgState.describe(pg.state()))
                    .put("last_epoch_clean", pg.lastEpochClean())
                    .put("last_scrub_stamp", pg.scrub().last())
                    .put("last_deep_scrub_stamp", pg.scrub().lastDeep())
                    .put("log_size", pg.log().size())
                    .put("stat_sum", json(pg.counters()))
                    .put("blocked_by", pg.blockedBy())
                    .putAll(MapCommands.placementJson(map.placement(pg.pg()))))
        .toList();
  }

  private static Json json(PgCounters counters) {
    Json json = Json.object();
    Arrays.stream(Counter.values())
        .forEach(counter -> json.put(counter.field(), counters.get(counter)));
    return json.put("num_read_kb", counters.get(Counter.READ_BYTES) / 1024)
        .put("num_write_kb", counters.get(Counter.WRITE_BYTES) / 1024);
  }

  private static String table(List<PgStats> pgs, OsdMap map) {
    TextTable table =
        new TextTable(
            "PG",
            ">OBJECTS",
            ">DEGRADED",
            ">MISPLACED",
            ">UNFOUND",
            ">BYTES",
            ">LOG",
            ">STATE",
            ">VERSION",
            ">UP",
            ">ACTING",
            "SCRUB_STAMP",
            "DEEP_SCRUB_STAMP");
    for (PgStats pg : pgs) {
      PgCounters counters = pg.counters();
      Placement placement = map.placement(pg.pg());
      table.row(
          pg.pg(),
          counters.get(Counter.OBJECTS),
          counters.get(Counter.OBJECTS_DEGRADED),
          counters.get(Counter.OBJECTS_MISPLACED),
          counters.get(Counter.OBJECTS_UNFOUND),
          counters.get(Counter.BYTES),
          pg.log().size(),
          PgState.describe(pg.state()),
          version(pg),
          Placement.describe(placement.up()) + "p" + placement.upPrimary(),
          Placement.describe(placement.acting()) + "p" + placement.primary(),
          Texts.time(pg.scrub().last()),
          Texts.time(pg.scrub().lastDeep()));
    }
    return pgs.isEmpty() ? "" : table.toString();
  }

  private static String version(PgStats pg) {
    return pg.log().epoch() + "'" + pg.log().version();
  }
}
