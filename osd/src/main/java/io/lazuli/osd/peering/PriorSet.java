package io.lazuli.osd.peering;

import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PastInterval;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.protocol.map.OsdMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Whom a primary must hear from. An acknowledged write is on every acting member of its interval,
 * so enough members of each interval that may have served are sure to know of them all.
 *
 * @param toAsk the copies that are up and must answer
 * @param blockedBy OSDs that are down, without some of which an interval stays unknown
 * @param hasLostInterval too many of some interval's OSDs have been declared gone to wait for them
 */
record PriorSet(Set<Member> toAsk, Set<Integer> blockedBy, boolean hasLostInterval) {
  static PriorSet of(Timeline timeline, OsdMap map, Redundancy redundancy) {
    Set<Member> toAsk = new TreeSet<>(timeline.mapping().acting());
    toAsk.addAll(timeline.mapping().up());
    Set<Integer> blockedBy = new TreeSet<>();
    boolean hasLostInterval = false;
    for (PastInterval interval : timeline.past()) {
      List<Member> witnesses = new ArrayList<>();
      List<Integer> awaited = new ArrayList<>();
      for (Member member : interval.acting()) {
        boolean isUp = map.isUp(member.osd());
        if (isUp) {
          toAsk.add(member);
        }
        if (isUp && remembers(map, member, interval)) {
          witnesses.add(member);
        } else if (remembers(map, member, interval)) {
          awaited.add(member.osd());
        }
      }
      if (!redundancy.isRecoverable(witnesses)) {
        blockedBy.addAll(awaited);
        hasLostInterval |= awaited.isEmpty();
      }
    }
    return new PriorSet(toAsk, blockedBy, hasLostInterval);
  }

  /** A new device under an old id knows nothing, which does not mean that nothing happened. */
  private static boolean remembers(OsdMap map, Member member, PastInterval interval) {
    return map.osd(member.osd()).filter(osd -> osd.lostAt().isBefore(interval.first())).isPresent();
  }
}
