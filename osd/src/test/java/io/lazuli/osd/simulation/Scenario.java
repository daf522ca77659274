package io.lazuli.osd.simulation;

import io.lazuli.osd.host.PgSettings;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What one seed is about. Each leaves some kinds of fault out, so that the others come thicker.
 *
 * @param erasure null for a replicated pool
 * @param encodesMessages whether messages between OSDs go through their wire format
 */
record Scenario(
    int osds,
    int size,
    int minSize,
    ErasureProfile erasure,
    int pgs,
    int objects,
    int operations,
    boolean takesSnapshots,
    boolean encodesMessages,
    List<Faults.Kind> faults,
    PgSettings settings) {
  static final long POOL = 1;

  /** A request is answered before so many later ones are made, which the log must outlast. */
  static final int WINDOW = 12;

  /** Tiny, so that a few bytes cross every kind of boundary. */
  static final int UNIT_BYTES = 8;

  /** The kinds of pool. */
  enum PoolKind {
    REPLICATED,
    ERASURE_CODED
  }

  static Scenario choose(World world, PoolKind kind) {
    ErasureProfile erasure = kind == PoolKind.ERASURE_CODED ? profile(world) : null;
    int size = erasure == null ? world.pick(List.of(1, 2, 2, 3, 3, 3, 3)) : erasure.shards();
    int least = erasure == null ? 1 : erasure.dataShards();
    int objects = world.between(2, 8);
    List<Faults.Kind> faults = new ArrayList<>(List.of(Faults.Kind.values()));
    faults.removeIf(fault -> world.chance(0.35));
    // Besides requests, the log takes a trim for each object and a recount for each split.
    int logEntries = WINDOW + objects + 4;
    return new Scenario(
        size + world.between(1, 2),
        size,
        world.between(least, Math.min(size, least + 1)),
        erasure,
        world.between(1, 2),
        objects,
        world.between(60, 160),
        world.chance(0.6),
        world.chance(0.2),
        faults,
        new PgSettings(
            PgSettings.DEFAULT.logBudget(),
            logEntries,
            logEntries,
            world.pick(List.of(2, 512)),
            Duration.ofSeconds(1),
            world.pick(List.of(24, 4096)),
            world.between(1, 6)));
  }

  int dataShards() {
    return erasure == null ? 1 : erasure.dataShards();
  }

  private static ErasureProfile profile(World world) {
    List<Integer> code =
        world.pick(
            List.of(List.of(2, 1), List.of(2, 2), List.of(3, 2), List.of(4, 1), List.of(4, 2)));
    return new ErasureProfile(
        "code",
        Map.of("k", "" + code.get(0), "m", "" + code.get(1), "stripe_unit", "" + UNIT_BYTES));
  }
}
