package io.lazuli.osd.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.crush.PgHashing;
import io.lazuli.device.DeviceInfo;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.testing.Eventually;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Whole OSDs in this process, with real sockets and cephx, on stores in memory. */
final class LocalCluster implements AutoCloseable {
  static final long POOL = 1;

  final ScriptedMonitor monitor = new ScriptedMonitor();
  final List<MemoryStore> stores = new ArrayList<>();
  final List<Osd> osds = new ArrayList<>();

  private final String settings;
  private final List<RawClient> clients = new ArrayList<>();

  /** With one pool that has a copy on every OSD. */
  LocalCluster(int size, String... settings) throws Exception {
    this(size, edit -> edit.putPool(pool(size)), settings);
  }

  LocalCluster(int size, Consumer<OsdMapEditor> addPool, String... settings) throws Exception {
    this.settings = String.join("\n", settings);
    for (int id = 0; id < size; id++) {
      int osd = id;
      monitor.change(edit -> edit.addOsd(osd, "host" + osd));
      stores.add(MemoryStore.autoCommitting());
      osds.add(start(id));
    }
    for (Osd osd : osds) {
      Eventually.result(osd.booted());
    }
    monitor.change(addPool);
    awaitClean();
  }

  private static Pool pool(int size) {
    return Pool.replicated(POOL, "data", size, 4).created(Instant.now()).build();
  }

  Osd start(int id) throws Exception {
    DeviceInfo device = new DeviceInfo("memory" + id, 1L << 30, false, false);
    return OsdProcess.start(
        config(Credentials.generateOsd(id)),
        new MountedStore(stores.get(id), monitor.fsid, id, new UUID(0, id), device, Map::of));
  }

  /** Starts an OSD that was closed, and waits until it is up. */
  void restart(int id) throws Exception {
    osds.set(id, start(id));
    Eventually.result(osds.get(id).booted());
  }

  void awaitState(String object, PgState state) throws InterruptedException {
    Eventually.holds(
        "its PG is " + state,
        () -> {
          PgStats pg = monitor.pgs.get(pgOf(object));
          return pg.is(state) && pg.acting().equals(actingOf(object));
        });
  }

  /** The name of some object with this acting set. */
  String objectOn(Integer... acting) {
    return IntStream.range(0, 1000)
        .mapToObj(i -> "object" + i)
        .filter(name -> actingOf(name).equals(List.of(acting)))
        .findFirst()
        .orElseThrow();
  }

  RawClient client() throws Exception {
    return client(Credentials.generateAdmin(EntityName.client("c" + clients.size())));
  }

  RawClient client(Credentials who) throws Exception {
    clients.add(new RawClient(config(who), this));
    return clients.get(clients.size() - 1);
  }

  void awaitClean() throws InterruptedException {
    Eventually.holds(
        "all PGs are clean",
        () ->
            monitor.map.pool(POOL).orElseThrow().pgs().stream()
                .map(monitor.pgs::get)
                .allMatch(pg -> pg != null && pg.is(PgState.CLEAN)));
  }

  static ObjectId id(String object) {
    return ObjectId.of(POOL, PgHashing.objectHash(new byte[0], object.getBytes(UTF_8)), object);
  }

  PgId pgOf(String object) {
    return monitor.map.pool(POOL).orElseThrow().pgOf(id(object).hash());
  }

  int primaryOf(String object) {
    return monitor.map.placement(pgOf(object)).primary();
  }

  List<Integer> actingOf(String object) {
    return monitor.map.placement(pgOf(object)).acting();
  }

  private Config config(Credentials who) {
    return Config.parse(settings, "test", monitor.keys.add(who).name())
        .with("mon_host", monitor.address().toString())
        .with("public_addr", "127.0.0.1")
        .with("key", who.key().toBase64());
  }

  @Override
  public void close() {
    clients.forEach(RawClient::close);
    osds.forEach(Osd::close);
    monitor.close();
  }
}
