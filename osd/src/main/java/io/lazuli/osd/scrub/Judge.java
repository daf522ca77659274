package io.lazuli.osd.scrub;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.erasure.Layout;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Pool;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/** Tells from the members' summaries of one object which of them are wrong. */
interface Judge {
  /** How far a verdict can be acted on. */
  enum Remedy {
    /** The other members are right beyond doubt. */
    CERTAIN,
    /** The other members are the likeliest to be right; an operator must decide. */
    GUESS,
    /** Too few members are sound. */
    NONE
  }

  /**
   * An object is in order if there are no faults.
   *
   * @param version of the head on the members that are right
   */
  record Verdict(SortedMap<Member, Finding.Fault> faults, Remedy remedy, Version version) {}

  static Judge of(Pool pool) {
    return pool.erasure()
        .<Judge>map(code -> new ShardJudge(Layout.of(code)))
        .orElseGet(ReplicaJudge::new);
  }

  DataDigest newDigest();

  /** A size on which members agree if their copies are of the right length. */
  default long comparableSize(int shard, long objectSize, long storedSize) {
    return storedSize;
  }

  /**
   * Judges one object.
   *
   * @param copies every acting member, the primary first, with its clones and then its head
   */
  Verdict judge(Map<Member, List<ObjectSummary>> copies);
}
