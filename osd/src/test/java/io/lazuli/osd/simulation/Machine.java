package io.lazuli.osd.simulation;

import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.protocol.map.Epoch;
import java.util.function.Consumer;

/** One OSD's disk, and the process that runs on it if there is one. */
final class Machine {
  final int id;
  private final Cluster cluster;
  private final World world;
  private MemoryStore store;
  private OsdProcess process;
  private int runs;
  private int newDeviceSinceRun;
  private boolean isCommitDue;

  /** The unbroken run of maps on the disk. */
  Epoch oldestMap = Epoch.FIRST;

  Epoch newestMap = Epoch.ZERO;

  Machine(Cluster cluster, int id) {
    this.cluster = cluster;
    this.world = cluster.world;
    this.id = id;
    format();
  }

  MemoryStore store() {
    return store;
  }

  /** Null unless that very run is alive. */
  OsdProcess process(int nonce) {
    return process != null && process.nonce == nonce ? process : null;
  }

  OsdProcess process() {
    return process;
  }

  void ifRunning(Consumer<OsdProcess> action) {
    if (process != null) {
      action.accept(process);
    }
  }

  void start() {
    if (process == null) {
      world.trace(() -> "osd." + id + " starts");
      process = new OsdProcess(cluster, this, ++runs);
      process.start();
    }
  }

  /** Cuts the power. Some of what was being committed turns out to be there. */
  void crash() {
    if (process != null) {
      world.trace(() -> "osd." + id + " crashes");
      int survivors = world.between(0, store.pending());
      OsdProcess dying = process;
      process = null;
      dying.kill();
      store.crash(survivors);
      cluster.clients.forEach(client -> client.resetConnection(id));
    }
  }

  /** Replaces the disk with an empty one. */
  void wipe() {
    crash();
    format();
    newDeviceSinceRun = runs + 1;
    oldestMap = Epoch.FIRST;
    newestMap = Epoch.ZERO;
  }

  /** Whether this is the first boot from a new disk. */
  boolean takeNewDevice(int run) {
    boolean isFirst = newDeviceSinceRun != 0 && run >= newDeviceSinceRun;
    newDeviceSinceRun = isFirst ? 0 : newDeviceSinceRun;
    return isFirst;
  }

  private void format() {
    store = new MemoryStore();
    store.onSubmit(this::commitLater);
    store.completeReadsOn(
        read -> {
          if (world.chance(0.5)) {
            read.run();
          } else {
            world.after(world.latency(1, 30), read);
          }
        });
  }

  private void commitLater() {
    if (!isCommitDue) {
      isCommitDue = true;
      world.after(world.latency(6, 300), this::commit);
    }
  }

  private void commit() {
    isCommitDue = false;
    store.commitNext(world.chance(0.8) ? Integer.MAX_VALUE : 1);
    if (store.pending() > 0) {
      commitLater();
    }
  }
}
