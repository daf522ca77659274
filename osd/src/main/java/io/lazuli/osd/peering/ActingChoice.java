package io.lazuli.osd.peering;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Mapping;
import io.lazuli.osd.copy.Member;
import io.lazuli.protocol.map.Placement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Who should serve a PG. A copy that needs backfill cannot, so others stand in for it meanwhile.
 *
 * @param members in the order in which the map is to list them
 */
public record ActingChoice(Mapping mapping, List<Member> members) {
  /** Prefers the up set, then those who act already, then any other of the usable copies. */
  public static ActingChoice of(Mapping mapping, Set<Member> usable) {
    Set<Member> preferred = new LinkedHashSet<>(mapping.up());
    preferred.addAll(mapping.acting());
    preferred.addAll(new TreeSet<>(usable));
    preferred.retainAll(usable);
    List<Member> members = new ArrayList<>();
    Set<Integer> shards = new HashSet<>();
    for (Member member : preferred) {
      boolean isWhole = member.shard() == ObjectId.NO_SHARD;
      if (isWhole ? members.size() < mapping.size() : shards.add(member.shard())) {
        members.add(member);
      }
    }
    return new ActingChoice(mapping, List.copyOf(members));
  }

  /** Whether the map already says so. */
  public boolean isInForce() {
    return equalsSet(mapping.acting());
  }

  /** The temporary acting set to ask for; empty to go back to the up set. */
  public List<Integer> request() {
    if (equalsSet(mapping.up())) {
      return List.of();
    }
    if (!isSharded()) {
      return members.stream().map(Member::osd).toList();
    }
    List<Integer> osds = new ArrayList<>(Collections.nCopies(mapping.size(), Placement.NONE));
    members.forEach(member -> osds.set(member.shard(), member.osd()));
    return osds;
  }

  /** The order of whole copies decides the primary, whereas shards have their places. */
  private boolean equalsSet(List<Member> other) {
    return isSharded() ? Set.copyOf(members).equals(Set.copyOf(other)) : members.equals(other);
  }

  private boolean isSharded() {
    return !members.isEmpty() && members.get(0).shard() != ObjectId.NO_SHARD;
  }
}
