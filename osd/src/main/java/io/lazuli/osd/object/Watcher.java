package io.lazuli.osd.object;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;

/** A watch as it is stored with its object, so that it outlives the primary that accepted it. */
public record Watcher(EntityId client, long cookie, int timeoutSeconds, EntityAddress address) {
  /** What tells one watch of an object from another, in Ceph's listing order. */
  public record Key(long cookie, EntityId client) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      int order = Long.compareUnsigned(cookie, other.cookie);
      return order != 0 ? order : client.compareTo(other.client);
    }
  }

  public Key key() {
    return new Key(cookie, client);
  }
}
