package io.lazuli.osd.recovery;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Roster;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Which copies of an active PG lack which objects. */
public final class Shortfall {
  private final PgInterval pg;
  private final Roster roster;

  Shortfall(PgInterval pg, Roster roster) {
    this.pg = pg;
    this.roster = roster;
  }

  /** Whether an acting copy lacks the object, so that a write to it could not be acknowledged. */
  public boolean isDegraded(ObjectId head) {
    for (Peer peer : roster.peers()) {
      if (peer.isActing() && peer.lacks(head)) {
        return true;
      }
    }
    return pg.copy().lacks(head);
  }

  /** How many objects the acting copies lack, counted for each. */
  public long onActing() {
    long count = pg.copy().missing().size();
    for (Peer peer : roster.peers()) {
      count += peer.isActing() ? peer.missing().size() : 0;
    }
    return count;
  }

  /** Whether every member has every object. */
  public boolean isNone() {
    return pg.copy().missing().isEmpty() && roster.peers().stream().allMatch(Peer::isWhole);
  }

  /** All that is missing anywhere, the primary's own first because reads wait for those. */
  Set<ObjectId> objects() {
    Set<ObjectId> heads = new LinkedHashSet<>(pg.copy().missing().keySet());
    roster.peers().forEach(peer -> heads.addAll(peer.missing().keySet()));
    return heads;
  }

  Map<Member, Missing.Lack> of(ObjectId head) {
    Map<Member, Missing.Lack> targets = new TreeMap<>();
    Missing own = pg.copy().missing().get(head);
    if (own != null) {
      targets.put(pg.self(), own.lack());
    }
    for (Peer peer : roster.peers()) {
      Missing item = peer.missing().get(head);
      if (item != null) {
        targets.put(peer.member(), item.lack());
      }
    }
    return targets;
  }

  List<Member> holders(ObjectId head) {
    List<Member> holders = new ArrayList<>();
    if (hasData(pg.copy().missing().get(head))) {
      holders.add(pg.self());
    }
    for (Peer peer : roster.peers()) {
      if (peer.position().covers(head) && hasData(peer.missing().get(head))) {
        holders.add(peer.member());
      }
    }
    return holders;
  }

  /** All copies within reach, the likeliest to have the object first. */
  List<Member> sources(ObjectId head) {
    Set<Member> sources = new LinkedHashSet<>(holders(head));
    sources.addAll(roster.strays().keySet());
    sources.add(pg.self());
    roster.peers().forEach(peer -> sources.add(peer.member()));
    return new ArrayList<>(sources);
  }

  /** Whether a copy is a member whose log speaks for the object. */
  boolean shouldHave(Member member, ObjectId head) {
    Peer peer = roster.peer(member);
    return peer == null ? member.equals(pg.self()) : peer.position().covers(head);
  }

  private static boolean hasData(@Nullable Missing item) {
    return item == null || item.lack() == Missing.Lack.ATTRIBUTES;
  }
}
