package io.lazuli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.consensus.Quorum;
import io.lazuli.monitor.leader.Commands;
import io.lazuli.monitor.leader.Ledger;
import io.lazuli.monitor.leader.Request;
import io.lazuli.monitor.leader.Term;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.osds.PortProbe;
import io.lazuli.monitor.settings.CentralSetting;
import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.testing.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The production leader on a ledger in memory, with a clock, probes and OSDs that tests drive. */
final class Desk implements Ledger {
  static final long GIB = 1L << 30;
  static final CommandTable COMMANDS = Commands.table(List.of());

  final UUID fsid = UUID.randomUUID();
  final Set<Integer> refusingOsds = new HashSet<>();
  final Map<Integer, OsdStats> osdStats = new HashMap<>();
  UnaryOperator<PgStats> pgReports = pg -> pg;

  private ClusterState state = ClusterState.empty(fsid);
  private long nanos;
  private int nonce;
  private Term term;

  Desk() {
    elect();
    Roster.Member self =
        new Roster.Member("a", new InetSocketAddress(InetAddress.getLoopbackAddress(), 1), 2);
    term.found(
        List.of(self),
        Keyring.of(
            Credentials.generateAdmin(EntityName.ADMIN),
            Credentials.generateAdmin(EntityName.MONITORS)));
  }

  /** With one OSD in each host named. */
  static Desk withOsds(String... hosts) {
    Desk desk = new Desk();
    for (int id = 0; id < hosts.length; id++) {
      assertThat(desk.send(desk.bootOf(id, hosts[id]))).isEmpty();
    }
    return desk;
  }

  /** A new leader, who has heard nothing yet. */
  void elect() {
    PortProbe probe =
        socket -> CompletableFuture.completedFuture(refusingOsds.contains(socket.getPort() - 1000));
    term = new Term(this, COMMANDS, new Term.Surroundings(this::now, () -> nanos, probe, () -> {}));
  }

  Instant now() {
    return Instant.ofEpochSecond(1_800_000_000).plusNanos(nanos);
  }

  ClusterState state() {
    return state;
  }

  OsdMap map() {
    return state.osdMap();
  }

  OsdInfo osd(int id) {
    return map().osd(id).orElseThrow();
  }

  Pool pool(String name) {
    return map().pool(name).orElseThrow();
  }

  OsdBoot bootOf(int id, String host) {
    return bootOf(id, host, new UUID(7, id));
  }

  OsdBoot bootOf(int id, String host, UUID uuid) {
    EntityAddress address =
        EntityAddress.of(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 1000 + id), ++nonce);
    return new OsdBoot(
        fsid,
        id,
        uuid,
        address,
        Epoch.ZERO,
        1024 * GIB,
        host,
        "ssd",
        Map.of("ceph_version", "test"));
  }

  List<Message> send(Message message) {
    return term.handle(List.of(new Request(EntityName.ADMIN, Wire.roundTrip(message)))).get(0);
  }

  void stop(int id) {
    send(new MarkMeDown(id, osd(id).upFrom(), false, "test"));
  }

  void accuse(int reporter, int target, OsdFailure.Kind kind) {
    send(new OsdFailure(reporter, target, osd(target).upFrom(), kind, Duration.ofSeconds(5)));
  }

  /** An OSD's report, in which the PGs that it leads hold one object of 1 MiB each. */
  List<Message> report(int id) {
    List<PgStats> pgs = new ArrayList<>();
    for (Pool pool : map().pools()) {
      for (PgId pg : pool.pgs()) {
        Placement at = map().placement(pg);
        Set<PgState> states =
            at.actingCount() == pool.size()
                ? Set.of(PgState.ACTIVE, PgState.CLEAN)
                : Set.of(PgState.ACTIVE, PgState.UNDERSIZED, PgState.DEGRADED);
        PgCounters counters =
            PgCounters.ZERO
                .with(Counter.OBJECTS, 1)
                .with(Counter.BYTES, 1 << 20)
                .with(Counter.OBJECTS_DEGRADED, pool.size() - at.actingCount());
        if (at.primary() == id) {
          pgs.add(
              pgReports.apply(
                  new PgStats(
                      pg,
                      map().epoch(),
                      states,
                      at.up(),
                      at.acting(),
                      List.of(),
                      map().epoch(),
                      PgStats.Log.EMPTY,
                      counters,
                      PgStats.Scrub.NEVER)));
        }
      }
    }
    return send(
        new OsdReport(
            id,
            osd(id).upFrom(),
            map().epoch(),
            1,
            true,
            osdStats.getOrDefault(id, filled(0.1)),
            pgs));
  }

  static OsdStats filled(double share) {
    return new OsdStats(
        100 * GIB,
        (long) (100 * GIB * (1 - share)),
        GIB,
        false,
        Map.of(1L, new OsdStats.PoolUsage(GIB, GIB, 0, 0)),
        0,
        Map.of());
  }

  /** Lets time pass while all OSDs that are up report, except some. */
  void pass(int seconds, Integer... silent) {
    for (int i = 0; i < seconds; i++) {
      nanos += 1_000_000_000L;
      map().osds().stream()
          .filter(osd -> osd.isUp() && !List.of(silent).contains(osd.id()))
          .forEach(osd -> report(osd.id()));
      term.tick();
    }
  }

  static String json(String prefix, Object... arguments) {
    Json json = Json.of("prefix", prefix);
    for (int i = 0; i < arguments.length; i += 2) {
      json.put((String) arguments[i], arguments[i + 1]);
    }
    return Json.write(json, false);
  }

  CommandResult run(String prefix, Object... arguments) {
    return runAs(MonCaps.ALL, json(prefix, arguments), ByteString.EMPTY);
  }

  CommandResult runAs(MonCaps caps, String json, ByteString input) {
    try {
      Arguments args = Arguments.parse(json, input);
      COMMANDS.find(args).check(args, caps);
    } catch (RuntimeException e) {
      return Commands.refusal(e);
    }
    return ((MonCommandReply) send(new MonCommand(1, fsid, List.of(json), input)).get(0)).result();
  }

  String ok(String prefix, Object... arguments) {
    CommandResult result = run(prefix, arguments);
    assertThat(result.result()).as(prefix + ": " + result.status()).isZero();
    return result.output().text();
  }

  JsonNode data(String prefix, Object... arguments) {
    return parse(
        ok(prefix, Stream.concat(Arrays.stream(arguments), Stream.of("format", "json")).toArray()));
  }

  static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Checks that a command fails for a reason and changes nothing. */
  void refused(Errno errno, String reason, String prefix, Object... arguments) {
    long before = state.version();
    CommandResult result = run(prefix, arguments);
    assertThat(result.status()).contains(reason);
    assertThat(result.result()).as(result.status()).isEqualTo(errno.result());
    assertThat(state.version()).isEqualTo(before);
  }

  Pool createPool(String name, int size, int pgCount) {
    ok("osd pool create", "pool", name, "pg_num", pgCount, "size", size);
    return pool(name);
  }

  List<String> healthCodes() {
    List<String> codes = new ArrayList<>();
    data("health").get("checks").fieldNames().forEachRemaining(codes::add);
    return codes;
  }

  @Override
  public ClusterView view(LiveState live) {
    Config config =
        Config.empty(EntityName.mon("a"))
            .withFallbacks(CentralSetting.valuesFor(state, EntityName.mon("a")));
    return new ClusterView(
        state, live, new Quorum("a", 1, Optional.of("a"), true, Set.of("a")), config);
  }

  @Override
  public void commit(Change change) {
    assertThat(change.baseVersion()).isEqualTo(state.version());
    state = state.apply(Change.fromBytes(change.toBytes()));
  }

  @Override
  public Set<String> voters() {
    return Set.of("a");
  }

  @Override
  public boolean changeTo(List<Roster.Member> members) {
    return false;
  }
}
