package io.lazuli.rados;

import io.lazuli.rados.internal.Session;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.snapshot.PoolSnapshot;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A pool's snapshots. A pool has either named ones, which cover all its objects, or self-managed
 * ones, which cover what is written {@linkplain Pool#withSnapContext with their ids}; never both.
 */
public final class Snapshots {
  private final Session session;
  private final Scope scope;

  Snapshots(Session session, Scope scope) {
    this.session = session;
    this.scope = scope;
  }

  /** Takes a snapshot of the whole pool. */
  public CompletableFuture<Void> create(String name) {
    return session.pools().createSnapshot(scope, name);
  }

  /** Removes a named snapshot. Its space comes back in the background. */
  public CompletableFuture<Void> remove(String name) {
    return session.pools().removeSnapshot(scope, name);
  }

  /** The named snapshots, oldest first. */
  public CompletableFuture<List<PoolSnapshot>> list() {
    return session.pools().snapshots(scope);
  }

  /** The snapshot of this name; ENOENT if there is none. */
  public CompletableFuture<PoolSnapshot> find(String name) {
    return session.pools().snapshot(scope, name);
  }

  /** Whether the pool has ever had a self-managed snapshot, and so can have no named ones. */
  public CompletableFuture<Boolean> areSelfManaged() {
    return session.pools().hasSelfManagedSnapshots(scope);
  }

  /** Gives a new id for a self-managed snapshot. */
  public CompletableFuture<Long> createSelfManaged() {
    return session.pools().createSelfManagedSnapshot(scope);
  }

  /** Removes a self-managed snapshot. Its space comes back in the background. */
  public CompletableFuture<Void> removeSelfManaged(long id) {
    return session.pools().removeSelfManagedSnapshot(scope, id);
  }
}
