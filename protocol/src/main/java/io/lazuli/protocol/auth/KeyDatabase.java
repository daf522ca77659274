package io.lazuli.protocol.auth;

import io.lazuli.protocol.entity.EntityName;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a monitor knows that authentication needs. Called on I/O threads; never blocks. */
public interface KeyDatabase {
  /** The current entry for a name. */
  Optional<Credentials> find(EntityName name);

  /**
   * A random secret made when the cluster is founded, the same on all monitors and known to nobody
   * else. The rotating keys that seal tickets are derived from it, so rotation stores nothing.
   */
  CryptoKey clusterSecret();

  /**
   * A positive id that no monitor of this cluster has given out or ever will, across restarts.
   * Fails while that cannot be promised; the peer then tries again, or elsewhere.
   */
  CompletableFuture<Long> nextGlobalId();
}
