package io.lazuli.osd.heartbeat;

import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Chooses whom an OSD pings. */
final class HeartbeatPeers {
  private HeartbeatPeers() {}

  /**
   * The OSDs that this one works with, and those 1, 2, 4, 8... places away on either side in the
   * ring of OSDs that are up. The ring gives every OSD watchers on other hosts even when it has no
   * PGs, at a cost that grows with the logarithm of the cluster's size.
   *
   * @return for each peer, the epoch in which it came up
   */
  static Map<Integer, Long> choose(OsdMap map, int self, Collection<Integer> partners) {
    List<OsdInfo> ring = map.osds().stream().filter(o -> o.isUp() || o.id() == self).toList();
    int position = (int) ring.stream().filter(osd -> osd.id() < self).count();
    Map<Integer, Long> peers = new TreeMap<>();
    for (int distance = 1; distance < ring.size(); distance *= 2) {
      add(peers, ring.get((position + distance) % ring.size()));
      add(peers, ring.get(Math.floorMod(position - distance, ring.size())));
    }
    for (int partner : partners) {
      map.osd(partner).filter(OsdInfo::isUp).ifPresent(osd -> add(peers, osd));
    }
    peers.remove(self);
    return peers;
  }

  private static void add(Map<Integer, Long> peers, OsdInfo osd) {
    peers.put(osd.id(), (long) osd.upFrom().value());
  }
}
