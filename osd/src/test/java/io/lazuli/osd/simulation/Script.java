package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.peer.Body;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.protocol.report.PgStats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A simulated cluster with one PG, driven step by step, for tests of one promise each. */
final class Script {
  static final PgId PG = new PgId(Scenario.POOL, 0);
  static final int LOG_ENTRIES = 20;
  static final int PIECE_BYTES = 64 << 10;

  final World world = new World(1);
  final Cluster cluster;

  /** What OSDs have sent each other since it was last cleared. */
  final List<Sent> sent = new ArrayList<>();

  SnapContext snapshots = SnapContext.NONE;
  private final Operations operations;
  private int nextId;

  record Sent(int to, Body body, int bytes) {}

  private Script(int osds, int size, int minSize, ErasureProfile erasure) {
    PgSettings settings =
        new PgSettings(
            PgSettings.DEFAULT.logBudget(),
            LOG_ENTRIES,
            LOG_ENTRIES,
            512,
            Duration.ofSeconds(1),
            PIECE_BYTES,
            4);
    Scenario scenario =
        new Scenario(osds, size, minSize, erasure, 1, 0, 0, false, true, List.of(), settings);
    cluster = new Cluster(world, scenario, PlantedBug.NONE);
    cluster.network.tap =
        (to, body) -> sent.add(new Sent(to, body, body.payload().readableBytes()));
    operations = new Operations(world, scenario);
    cluster.monitor.propose(
        next -> next.flag(ClusterFlag.NOSCRUB, true).flag(ClusterFlag.NODEEP_SCRUB, true));
    awaitClean();
  }

  static Script replicated(int osds, int size, int minSize) {
    return new Script(osds, size, minSize, null);
  }

  /** With the default stripe unit, and one OSD to spare. */
  static Script erasureCoded(int k, int m, int minSize) {
    return new Script(k + m + 1, k + m, minSize, ErasureProfile.of("code", k, m));
  }

  static ObjectId headOf(int object) {
    return ObjectId.of(Scenario.POOL, Client.hashOf(object), Client.nameOf(object));
  }

  byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    world.random.nextBytes(bytes);
    return bytes;
  }

  List<Integer> acting() {
    return cluster.monitor.newest().placement(PG).acting();
  }

  PgShard primary() {
    return cluster.osd(cluster.monitor.newest().placement(PG).primary()).process().shard();
  }

  MemoryStore store(int osd) {
    return cluster.osd(osd).store();
  }

  long storedBytes(int osd) {
    return store(osd).usage().pools().values().stream()
        .mapToLong(StoreUsage.Pool::storedBytes)
        .sum();
  }

  PgStats stats() {
    return cluster.stats().stream().filter(pg -> pg.pg().equals(PG)).findFirst().orElse(null);
  }

  <T extends Body> List<Sent> sent(Class<T> kind) {
    return sent.stream().filter(each -> kind.isInstance(each.body)).toList();
  }

  int bytesSent(Class<? extends Body> kind) {
    return sent(kind).stream().mapToInt(Sent::bytes).sum();
  }

  Operation startWrite(int object, int offset, byte[] bytes) {
    return start(operations.write(nextId++, object, offset, bytes));
  }

  Operation startSetOmap(int object, String key, String value) {
    return start(operations.setOmap(nextId++, object, key, value));
  }

  Operation startRead(int object, int offset, int length) {
    return start(operations.read(nextId++, object, 0, offset, length));
  }

  void write(int object, int offset, byte[] bytes) {
    assertThat(finish(startWrite(object, offset, bytes)).result).isZero();
  }

  Operation delete(int object) {
    return finish(start(operations.delete(nextId++, object)));
  }

  byte[] read(int object) {
    Operation op = finish(startRead(object, 0, 1 << 24));
    assertThat(op.result).isZero();
    return op.seen.data().array();
  }

  Operation finish(Operation op) {
    await(op::isComplete);
    return op;
  }

  /** Crashes OSDs, and waits until the others know. */
  void kill(int... osds) {
    for (int osd : osds) {
      int nonce = cluster.osd(osd).process().nonce;
      cluster.osd(osd).crash();
      cluster.monitor.bury(osd, nonce);
    }
    pass();
  }

  void start(int... osds) {
    IntStream.of(osds).forEach(osd -> cluster.osd(osd).start());
    pass();
  }

  void change(Consumer<OsdMapEditor> change) {
    cluster.monitor.propose(change);
    pass();
  }

  /** Long enough for anything that is not stuck. */
  void pass() {
    world.runFor(10 * World.SECONDS);
  }

  void awaitClean() {
    await(cluster::isClean);
  }

  void await(BooleanSupplier condition) {
    if (!world.runUntil(condition, World.MILLIS, 60 * World.SECONDS)) {
      throw new AssertionError("waited in vain; " + cluster.describe());
    }
  }

  private Operation start(Operation op) {
    op.context = snapshots;
    cluster.clients.get(0).submit(op);
    return op;
  }
}
