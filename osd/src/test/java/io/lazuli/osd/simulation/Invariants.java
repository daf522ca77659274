package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.osd.copy.Mapping;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.erasure.Layout;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What must hold of the disks once the faults have stopped and the cluster has settled. */
final class Invariants {
  private final Cluster cluster;
  private final Pool pool;
  private final Layout layout;

  Invariants(Cluster cluster) {
    this.cluster = cluster;
    this.pool = cluster.monitor.pool();
    this.layout = pool.erasure().map(Layout::of).orElse(null);
  }

  static boolean isUserObject(ObjectId id) {
    return id.kind() == ObjectId.Kind.USER && id.generation() == ObjectId.CURRENT;
  }

  static Version versionOf(ObjectStore store, ObjectId object) {
    ObjectStat stat = store.stat(object);
    return StoredObjects.versionOf(stat == null ? null : ObjectState.of(stat));
  }

  /** Whether no stray copy, unfinished recovery or data kept for rollback takes up space. */
  boolean nothingIsLeftOver() {
    for (Machine osd : cluster.osds) {
      for (CollectionId copy : osd.store().collections().keySet()) {
        if (!membersOf(new PgId(copy.pool(), copy.seed()))
            .contains(new Member(osd.id, copy.shard()))) {
          return false;
        }
      }
      if (!osd.store().objectIds().stream()
          .allMatch(id -> isUserObject(id) || id.kind() == ObjectId.Kind.INTERNAL)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the primaries' statistics count exactly what is stored. */
  boolean totalsAreExact() {
    for (PgStats pg : cluster.stats()) {
      Member primary = membersOf(pg.pg()).get(0);
      ObjectUsage stored = ObjectUsage.NONE;
      for (ObjectId id : objectsOf(pg.pg(), primary)) {
        ObjectState state = ObjectState.of(storeOf(primary).stat(id.withShard(primary.shard())));
        stored = id.snapshot() == ObjectId.HEAD ? stored.plus(ObjectUsage.of(state)) : stored;
      }
      if (pg.counters().get(PgCounters.Counter.OBJECTS) != stored.objects()
          || pg.counters().get(PgCounters.Counter.BYTES) != stored.bytes()
          || pg.is(PgState.SNAPTRIM)) {
        return false;
      }
    }
    return true;
  }

  /** Every member has the same objects, each as the model has it, and clones only for snapshots. */
  void checkCopies(List<Linearizability> models, List<Long> snapshots) {
    for (PgId pg : pool.pgs()) {
      List<Member> members = membersOf(pg);
      List<ObjectId> objects = objectsOf(pg, members.get(0));
      members.forEach(
          member ->
              assertThat(objectsOf(pg, member))
                  .as("objects of %s on %s", pg, member)
                  .isEqualTo(objects));
      for (ObjectId id : objects) {
        Linearizability model = models.get(Integer.parseInt(id.name().toString().substring(1)));
        Contents expected =
            id.snapshot() == ObjectId.HEAD
                ? model.last()
                : model.at(snapshotOf(id, members.get(0), snapshots));
        checkObject(id, members, expected);
      }
    }
  }

  private long snapshotOf(ObjectId clone, Member member, List<Long> snapshots) {
    ObjectId head = clone.withSnapshot(ObjectId.HEAD).withShard(member.shard());
    SnapSet snapSet = ObjectState.of(storeOf(member).stat(head)).snapSet();
    return snapshots.stream()
        .filter(
            snapshot ->
                snapSet.cloneAt(snapshot) != null
                    && snapSet.cloneAt(snapshot).id() == clone.snapshot())
        .findFirst()
        .orElseThrow(() -> new AssertionError(clone + " serves no snapshot and was not trimmed"));
  }

  private void checkObject(ObjectId id, List<Member> members, Contents expected) {
    List<Bytes> data =
        layout == null ? List.of(expected.data()) : shardsOf(expected.data().array());
    Map<Bytes, Bytes> omap = new TreeMap<>();
    expected.omap().forEach((key, value) -> omap.put(Bytes.of(key), Bytes.of(value)));
    Member first = members.get(0);
    Map<Bytes, Bytes> attributes = storeOf(first).stat(id.withShard(first.shard())).attributes();
    for (Member member : members) {
      MemoryStore store = storeOf(member);
      ObjectId local = id.withShard(member.shard());
      byte[] stored = ByteBufUtil.getBytes(store.read(local, 0, Integer.MAX_VALUE).join());
      if (!Bytes.wrap(stored).equals(data.get(Math.max(0, member.shard())))
          || !store.stat(local).attributes().equals(attributes)
          || !store.omapRange(local, Bytes.EMPTY, null, 100, Long.MAX_VALUE).equals(omap)) {
        throw new AssertionError(
            "%s on %s holds %s, which does not match %s or the other copies"
                .formatted(local, member, HexFormat.of().formatHex(stored), expected));
      }
    }
  }

  /** If every shard is exactly this, then any k of them decode to the acknowledged contents. */
  private List<Bytes> shardsOf(byte[] contents) {
    List<ByteBuf> shards = new ArrayList<>();
    IntStream.range(0, layout.dataShards()).forEach(shard -> shards.add(Unpooled.buffer(16)));
    for (int i = 0; i < contents.length; i++) {
      shards.get(i / layout.unitBytes() % layout.dataShards()).writeByte(contents[i]);
    }
    shards.addAll(layout.code().encode(List.copyOf(shards), new CountingAllocator()));
    return shards.stream().map(shard -> Bytes.wrap(ByteBufUtil.getBytes(shard))).toList();
  }

  private List<Member> membersOf(PgId pg) {
    return Mapping.of(cluster.monitor.newest(), pool, pg.seed()).acting();
  }

  private MemoryStore storeOf(Member member) {
    return cluster.osd(member.osd()).store();
  }

  private List<ObjectId> objectsOf(PgId pg, Member member) {
    CollectionId collection = new CollectionId(pg.pool(), pg.seed(), member.shard());
    return storeOf(member).list(collection, collection.first(ObjectId.Kind.USER), 1000).stream()
        .filter(Invariants::isUserObject)
        .map(id -> id.withShard(ObjectId.NO_SHARD))
        .toList();
  }
}
