package io.lazuli.osd.simulation;

import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.ops.ObjectService;
import io.lazuli.osd.ops.OpsResources;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.osd.scrub.ScrubSchedule;
import io.lazuli.osd.scrub.Scrubs;
import io.lazuli.osd.shard.PgSet;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.report.OsdRequest;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;

/** One run of an OSD: what the daemon is to the production shard inside it. */
final class OsdProcess implements ShardHost {
  static final ObjectClasses CLASSES = ObjectClasses.load();

  final int nonce;
  private static final ScrubSchedule OFTEN =
      new ScrubSchedule(Duration.ofSeconds(1), Duration.ofSeconds(3));

  private final Cluster cluster;
  private final World world;
  private final Machine machine;
  private final ObjectStore store;
  private final Executor executor = this::enqueue;
  private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
  private final long clockOffset;
  private final Scrubs scrubs = new Scrubs(this, () -> OFTEN, this::onScrubLog);
  private PgShard shard;
  private boolean isPaused;
  private boolean isDead;
  private boolean isDraining;
  private boolean isFetchingMaps;
  private long mapsHeldUntil;

  OsdProcess(Cluster cluster, Machine machine, int nonce) {
    this.cluster = cluster;
    this.world = cluster.world;
    this.machine = machine;
    this.nonce = nonce;
    this.store = cluster.bug.store(machine.id, machine.store());
    this.clockOffset = world.random.nextLong();
  }

  Scrubs scrubs() {
    return scrubs;
  }

  /** Scrubs run through every fault, and must find nothing but the one copy that has rotted. */
  private void onScrubLog(LogEntry.Level level, String text) {
    world.trace(() -> "osd." + machine.id + " " + text);
    if (text.contains(" on osd.") && !text.matches("[^,]*: read_error on [^,]*")) {
      throw new AssertionError("a scrub found " + text);
    }
  }

  PgShard shard() {
    return shard;
  }

  void start() {
    shard =
        PgSet.open(
            this, cluster.scenario.settings(), cluster.monitor.map(machine.newestMap), pg -> true);
    world.after(world.millis(1, 200), this::tick);
    learnOfMaps();
  }

  /** The shard is closed only so that it releases its buffers; nothing that it does gets out. */
  void kill() {
    isDead = true;
    shard.close();
    resume();
  }

  void pause() {
    isPaused = !isDead;
  }

  void resume() {
    isPaused = false;
    drain();
  }

  boolean isResponsive() {
    return !isPaused && cluster.network.reachesMonitor(machine.id);
  }

  void holdMaps(long nanos) {
    mapsHeldUntil = world.now() + nanos;
  }

  /** Runs a task on the shard's thread, as soon as that is free. */
  void run(Runnable task) {
    tasks.add(task);
    drain();
  }

  void learnOfMaps() {
    if (!isFetchingMaps) {
      isFetchingMaps = true;
      world.at(
          Math.max(mapsHeldUntil, world.now() + world.latency(8, 300)), () -> run(this::takeMaps));
    }
  }

  private void takeMaps() {
    isFetchingMaps = false;
    if (isDead || !cluster.network.reachesMonitor(machine.id)) {
      return;
    }
    Monitor monitor = cluster.monitor;
    while (machine.newestMap.isBefore(monitor.newest().epoch())) {
      Epoch next = Epoch.max(machine.newestMap.next(), monitor.oldest());
      machine.oldestMap = Epoch.max(machine.oldestMap, monitor.oldest());
      machine.newestMap = next;
      world.trace(() -> "osd." + machine.id + " takes e" + next);
      shard.onMap(monitor.map(next));
      if (world.chance(0.2)) {
        learnOfMaps();
        return;
      }
    }
    bootIfDown();
  }

  private void bootIfDown() {
    if (!isUp(shard.map())) {
      cluster.monitor.boot(this, machine.newestMap);
    }
  }

  private void tick() {
    run(
        () -> {
          if (!isDead) {
            shard.tick();
            if (machine.newestMap.isBefore(cluster.monitor.newest().epoch())) {
              learnOfMaps();
            } else if (isResponsive()) {
              bootIfDown();
            }
            world.after(PgShard.TICK.toNanos(), this::tick);
          }
        });
  }

  private void enqueue(Runnable task) {
    tasks.add(task);
    if (!isDraining && tasks.size() == 1) {
      world.after(0, this::drain);
    }
  }

  private void drain() {
    if (!isDraining) {
      isDraining = true;
      while (!isPaused && !tasks.isEmpty()) {
        tasks.remove().run();
      }
      isDraining = false;
    }
  }

  @Override
  public int osd() {
    return machine.id;
  }

  /** Each process has its own origin, and odd ones run a twentieth fast. */
  @Override
  public long nanoTime() {
    return clockOffset + world.now() + (machine.id % 2) * world.now() / 20;
  }

  @Override
  public Instant wallClock() {
    return Instant.ofEpochSecond(0, world.now());
  }

  @Override
  public Executor executor() {
    return executor;
  }

  @Override
  public void schedule(Duration delay, Runnable action) {
    world.after(delay.toNanos(), () -> run(action));
  }

  @Override
  public ObjectStore store() {
    return store;
  }

  @Override
  public ByteBufAllocator allocator() {
    return cluster.allocator;
  }

  @Override
  public void send(int osd, PeerMessage message) {
    if (isDead) {
      message.release();
    } else {
      int target = shard.map().osd(osd).orElseThrow().address().nonce();
      cluster.network.send(machine.id, osd, target, message);
    }
  }

  @Override
  public void sendToMonitor(OsdRequest request) {
    if (!isDead && isResponsive() && world.chance(0.97)) {
      world.after(world.latency(2, 300), () -> cluster.monitor.receive(request));
    }
  }

  @Override
  public boolean isUp(OsdMap map) {
    return map.isUp(machine.id) && map.osd(machine.id).orElseThrow().address().nonce() == nonce;
  }

  @Override
  public Epoch oldestEpoch() {
    return machine.oldestMap;
  }

  @Override
  public OsdMap map(Epoch epoch) {
    if (epoch.isBefore(machine.oldestMap) || epoch.isAfter(machine.newestMap)) {
      throw new AssertionError(
          "osd." + machine.id + " asked for map " + epoch + ", which it lacks");
    }
    return cluster.monitor.map(epoch);
  }

  @Override
  public void needMap(Epoch epoch) {
    learnOfMaps();
  }

  @Override
  public ObjectService newObjectService(OpsHost pg) {
    return new ObjectService(
        pg,
        (osd, request, onReply) -> {
          throw new AssertionError("the workload has no copies");
        },
        new OpsResources(CLASSES));
  }

  @Override
  public Scrubber newScrubber(ScrubHost pg) {
    return scrubs.newScrubber(pg);
  }
}
