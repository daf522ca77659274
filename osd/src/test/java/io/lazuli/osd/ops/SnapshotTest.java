package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SnapshotTest {
  private static final int SEEDS = Integer.getInteger("lazuli.seeds", 40);
  private static final List<String> NAMES = List.of("a", "b");

  private ObjectRig rig = new ObjectRig();

  /** What each live snapshot held when it was taken, newest first. */
  private final NavigableMap<Long, Map<String, ObjectRig.Answer>> model =
      new TreeMap<>(Comparator.reverseOrder());

  @Test
  void everySnapshotKeepsWhatItSawThroughWritesRollbacksAndTrimming() {
    for (int seed = 0; seed < SEEDS; seed++) {
      rig = new ObjectRig();
      Random random = new Random(seed);
      for (int i = 0; i < 120; i++) {
        act(random);
        for (String name : NAMES) {
          int round = seed;
          model.forEach(
              (snap, held) ->
                  assertThat(rig.runAt(snap, name, Ops.EVERYTHING))
                      .as("seed %d", round)
                      .isEqualTo(held.get(name)));
          assertOverlapsAreTrue(name);
        }
      }
      List.copyOf(model.keySet()).forEach(this::remove);
      rig.pass(Duration.ofSeconds(1));
      assertThat(rig.store.objectIds())
          .allMatch(id -> id.snapshot() == HEAD && !rig.view(id).state(HEAD).whiteout());
      assertThat(rig.usage)
          .isEqualTo(
              NAMES.stream()
                  .map(rig::state)
                  .map(ObjectUsage::of)
                  .reduce(ObjectUsage.NONE, ObjectUsage::plus));
    }
  }

  @Test
  void newPrimaryFinishesTheTrimmingOfManyObjects() {
    IntStream.range(0, 700).forEach(i -> rig.run("o" + i, Ops.write(0, "old")));
    long snapshot = take();
    IntStream.range(0, 700).forEach(i -> rig.run("o" + i, OsdOp.of(OpCode.DELETE)));
    remove(snapshot);
    rig.pass(Duration.ofMillis(5));
    assertThat(rig.usage.clones()).isBetween(1L, 699L);
    rig.failOver();
    rig.pass(Duration.ofSeconds(1));
    assertThat(rig.store.objectIds()).isEmpty();
    assertThat(rig.usage).isEqualTo(ObjectUsage.NONE);
    assertThat(rig.service.isTrimming()).isFalse();
  }

  @Test
  void noSnapTrimKeepsClonesUntilItIsCleared() {
    rig.run("a", Ops.write(0, "old"));
    long snapshot = take();
    rig.run("a", Ops.write(0, "new"));
    rig.editMap(edit -> edit.flag(ClusterFlag.NOSNAPTRIM, true));
    remove(snapshot);
    rig.pass(Duration.ofSeconds(5));
    assertThat(rig.usage.clones()).isOne();
    rig.editMap(edit -> edit.flag(ClusterFlag.NOSNAPTRIM, false));
    rig.pass(Duration.ofSeconds(5));
    assertThat(rig.usage.clones()).isZero();
  }

  @Test
  void writerThatStillNamesARemovedSnapshotMakesNoClone() {
    rig.run("a", Ops.write(0, "old"));
    long snapshot = take();
    SnapContext stale = rig.snapContext;
    remove(snapshot);
    rig.snapContext = stale;
    rig.run("a", Ops.write(0, "new"));
    assertThat(rig.usage.clones()).isZero();
  }

  @Test
  void scatteredWritesCannotMakeTheStateGrowWithoutBound() {
    rig.run("a", Ops.extent(OpCode.CREATE, 0, 0), Ops.extent(OpCode.TRUNCATE, 100_000, 0));
    take();
    rig.run(
        "a", IntStream.range(0, 1500).mapToObj(i -> Ops.write(i * 5L, "x")).toArray(OsdOp[]::new));
    assertThat(rig.state("a").snapSet().clones().get(0).overlap().runs()).hasSize(1024);
  }

  @Test
  void orderedWriteWithAnOldContextIsRefused() {
    take();
    rig.run("a", Ops.write(0, "x"));
    rig.snapContext = SnapContext.NONE;
    OsdOpRequest late = rig.request("a", HEAD, RequestFlags.ORDER_SNAP, List.of(Ops.write(0, "y")));
    assertThat(rig.run(rig.client, late).result()).isEqualTo(Errno.EOLDSNAPC.result());
  }

  private void act(Random random) {
    String name = NAMES.get(random.nextInt(NAMES.size()));
    int choice = random.nextInt(20);
    Long snapshot =
        model.isEmpty() ? null : List.copyOf(model.keySet()).get(random.nextInt(model.size()));
    if (choice < 3) {
      take();
    } else if (choice < 5 && snapshot != null) {
      remove(snapshot);
    } else if (choice < 7 && snapshot != null) {
      assertThat(rig.run(name, Ops.rollBack(snapshot)).result()).isZero();
      assertThat(rig.run(name, Ops.EVERYTHING)).isEqualTo(model.get(snapshot).get(name));
    } else if (choice < 9) {
      rig.pass(Duration.ofMillis(2));
    } else {
      rig.run(name, Ops.randomWrite(random), Ops.randomWrite(random));
    }
  }

  private long take() {
    rig.editSnapshots(PoolSnapshots::withSelfManaged);
    long id = rig.pool().snapshots().sequence();
    model.put(
        id,
        NAMES.stream()
            .collect(Collectors.toMap(name -> name, name -> rig.run(name, Ops.EVERYTHING))));
    rig.snapContext = new SnapContext(id, List.copyOf(model.keySet()));
    return id;
  }

  private void remove(long id) {
    model.remove(id);
    rig.editSnapshots(snapshots -> snapshots.without(id));
    rig.snapContext = new SnapContext(rig.snapContext.sequence(), List.copyOf(model.keySet()));
  }

  /** Recovery relies on this when it shares data between a clone and the next. */
  private void assertOverlapsAreTrue(String name) {
    ObjectState head = rig.state(name);
    List<SnapSet.Clone> clones = head == null ? List.of() : head.snapSet().clones();
    ObjectId id = rig.headOf(name);
    for (int i = 0; i < clones.size(); i++) {
      ObjectId newer = i + 1 < clones.size() ? id.withSnapshot(clones.get(i + 1).id()) : id;
      for (SparseData.Range run : clones.get(i).overlap().runs()) {
        assertThat(stored(id.withSnapshot(clones.get(i).id()), run))
            .hasSize((int) run.length())
            .isEqualTo(stored(newer, run));
      }
    }
  }

  private byte[] stored(ObjectId id, SparseData.Range run) {
    ByteBuf data = rig.store.read(id, run.offset(), run.length()).join();
    byte[] bytes = ByteBufUtil.getBytes(data);
    data.release();
    return bytes;
  }
}
