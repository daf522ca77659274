package io.lazuli.osd.scrub;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.erasure.Layout;
import io.lazuli.osd.erasure.coding.ParityVerdict;
import io.lazuli.osd.scrub.Finding.Fault;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Judges the shards of an erasure-coded object. Their metadata is replicated, and judged as such.
 * Their data is checked against its parity without moving it: the code is linear, so the {@link
 * DataDigest.Fold folds} of a stripe's shards are themselves a stripe.
 */
final class ShardJudge implements Judge {
  private final Layout layout;
  private final ReplicaJudge metadata = new ReplicaJudge();

  ShardJudge(Layout layout) {
    this.layout = layout;
  }

  @Override
  public DataDigest newDigest() {
    return new DataDigest.Fold();
  }

  /** Shards differ in length, so one of the right length reports the object's. */
  @Override
  public long comparableSize(int shard, long objectSize, long storedSize) {
    return storedSize == layout.rowsBelow(shard, objectSize) ? objectSize : ~storedSize;
  }

  @Override
  public Verdict judge(Map<Member, List<ObjectSummary>> copies) {
    Map<Member, List<ObjectSummary>> withoutData = new LinkedHashMap<>();
    copies.forEach(
        (member, copy) ->
            withoutData.put(member, copy.stream().map(ObjectSummary::withoutData).toList()));
    Verdict verdict = metadata.judge(withoutData);
    SortedMap<Member, Fault> faults = new TreeMap<>(verdict.faults());
    Map<Member, List<ObjectSummary>> sound = new LinkedHashMap<>(copies);
    sound.keySet().removeAll(faults.keySet());
    Remedy remedy = verdict.remedy();
    int family = sound.values().stream().mapToInt(List::size).findAny().orElse(0);
    for (int index = 0; index < family && sound.size() > layout.dataShards(); index++) {
      ParityVerdict parity = check(sound, index);
      for (Member member : sound.keySet()) {
        if (isBlamed(member.shard(), parity)) {
          faults.put(member, Fault.DATA_DIGEST_MISMATCH);
        }
      }
      remedy = parity instanceof ParityVerdict.Ambiguous ? Remedy.GUESS : remedy;
      sound.keySet().removeAll(faults.keySet());
    }
    return new Verdict(
        faults, sound.size() < layout.dataShards() ? Remedy.NONE : remedy, verdict.version());
  }

  /** Where no shard can be singled out, the data is likelier to be what clients have read. */
  private boolean isBlamed(int shard, ParityVerdict parity) {
    return parity instanceof ParityVerdict.WrongShard wrong
        ? wrong.shard() == shard
        : parity instanceof ParityVerdict.Ambiguous && shard >= layout.dataShards();
  }

  private ParityVerdict check(Map<Member, List<ObjectSummary>> sound, int index) {
    Map<Integer, ByteBuf> folds = new HashMap<>();
    sound.forEach(
        (member, copy) ->
            folds.put(member.shard(), Unpooled.wrappedBuffer(copy.get(index).data().array())));
    return layout.code().check(folds, ByteBufAllocator.DEFAULT);
  }
}
