package io.lazuli.protocol.messenger;

import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;

/**
 * The other end of a connection. For an accepted connection the name, the global id, the
 * capabilities and the id are authenticated: an id of type OSD is that of the key's holder.
 *
 * @param id {@code client.GLOBAL_ID}, or the daemon
 * @param address what the peer calls itself, which is what the blocklist and watchers name
 * @param features Ceph's feature bits
 * @param lazuli whether it runs this code, and so understands Lazuli's own messages
 */
public record Peer(
    EntityId id,
    EntityName name,
    long globalId,
    EntityAddress address,
    Capabilities caps,
    long features,
    boolean lazuli) {
  public boolean isOsd() {
    return id.type() == EntityType.OSD;
  }

  @Override
  public String toString() {
    return id + " at " + address;
  }
}
