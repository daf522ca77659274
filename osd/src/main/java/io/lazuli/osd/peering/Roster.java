package io.lazuli.osd.peering;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PgInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The other copies of a PG, as peering hands them to the active primary.
 *
 * @param peers the members, all of which have the primary's log and get every later entry
 * @param strays the copies outside both sets that are up; the primary adds those that turn up
 */
public record Roster(List<Peer> peers, Map<Member, PgInfo> strays) {
  public @Nullable Peer peer(Member member) {
    for (Peer peer : peers) {
      if (peer.member().equals(member)) {
        return peer;
      }
    }
    return null;
  }
}
