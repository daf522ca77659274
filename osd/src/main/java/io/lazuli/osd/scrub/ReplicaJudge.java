package io.lazuli.osd.scrub;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.scrub.Finding.Fault;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Judges copies that should be identical. Among those that pass their checksums the newest is
 * right, and among equally new ones the most common. A copy is never deleted for being the only
 * one.
 */
final class ReplicaJudge implements Judge {
  /** Members whose copies are identical. */
  private record Party(List<ObjectSummary> copy, List<Member> members) {}

  private static final Comparator<Party> LIKELIHOOD =
      Comparator.comparing((Party party) -> versionOf(party.copy()))
          .thenComparingInt(party -> party.members().size());

  @Override
  public DataDigest newDigest() {
    return new DataDigest.Checksum();
  }

  @Override
  public Verdict judge(Map<Member, List<ObjectSummary>> copies) {
    SortedMap<Member, Fault> faults = new TreeMap<>();
    Map<List<ObjectSummary>, Party> parties = new LinkedHashMap<>();
    copies.forEach(
        (member, copy) -> {
          if (copy.stream().anyMatch(ObjectSummary::damaged)) {
            faults.put(member, Fault.READ_ERROR);
          } else if (versionOf(copy).isZero()) {
            faults.put(member, Fault.MISSING);
          } else {
            parties.computeIfAbsent(copy, c -> new Party(c, new ArrayList<>())).members.add(member);
          }
        });
    if (parties.isEmpty()) {
      return new Verdict(faults, Remedy.NONE, Version.ZERO);
    }
    // The sort is stable, so what is left of a tie goes to the primary.
    List<Party> ranked = new ArrayList<>(parties.values());
    ranked.sort(LIKELIHOOD.thenComparingInt(party -> party.copy().size()).reversed());
    Party best = ranked.get(0);
    for (Party other : ranked.subList(1, ranked.size())) {
      other.members().forEach(member -> faults.put(member, difference(best.copy(), other.copy())));
    }
    Version version = versionOf(best.copy());
    boolean isTied = ranked.size() > 1 && LIKELIHOOD.compare(best, ranked.get(1)) == 0;
    boolean mayBeStale = copies.values().stream().anyMatch(c -> version.isBefore(versionOf(c)));
    boolean mayBeDeleted =
        2 * copies.values().stream().filter(List::isEmpty).count() > copies.size();
    return new Verdict(
        faults, isTied || mayBeStale || mayBeDeleted ? Remedy.GUESS : Remedy.CERTAIN, version);
  }

  /** The version of a copy's head; zero if it has none. */
  static Version versionOf(List<ObjectSummary> copy) {
    ObjectSummary last = copy.isEmpty() ? null : copy.get(copy.size() - 1);
    return last != null && last.id().snapshot() == ObjectId.HEAD ? last.version() : Version.ZERO;
  }

  private static Fault difference(List<ObjectSummary> right, List<ObjectSummary> wrong) {
    if (!versionOf(right).equals(versionOf(wrong))) {
      return Fault.OBJECT_INFO_INCONSISTENCY;
    }
    for (int i = 0; right.size() == wrong.size() && i < right.size(); i++) {
      ObjectSummary a = right.get(i);
      ObjectSummary b = wrong.get(i);
      if (a.size() != b.size()) {
        return Fault.SIZE_MISMATCH;
      } else if (a.attributes() != b.attributes()) {
        return Fault.ATTR_VALUE_MISMATCH;
      } else if (a.omap() != b.omap()) {
        return Fault.OMAP_DIGEST_MISMATCH;
      } else if (!a.data().equals(b.data())) {
        return Fault.DATA_DIGEST_MISMATCH;
      }
    }
    return Fault.SNAPSET_INCONSISTENCY;
  }
}
