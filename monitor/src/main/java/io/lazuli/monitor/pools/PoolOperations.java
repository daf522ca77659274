package io.lazuli.monitor.pools;

import io.lazuli.crush.Rule;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Draft;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.mon.PoolOp;
import java.util.Optional;

/**
 * Deletion and snapshots, for commands and for librados's pool operations alike. The results are
 * Ceph's: what is already done succeeds, since a client may have resent its request.
 */
public final class PoolOperations {
  private static final int MAX_SNAPSHOT_NAME_LENGTH = 1024;
  private static final int MAX_POOL_SNAPSHOTS = 2048;

  private final ClusterView view;
  private final Draft draft;

  public PoolOperations(ClusterView view, Draft draft) {
    this.view = view;
    this.draft = draft;
  }

  /** Returns the id of a new self-managed snapshot, and otherwise nothing. */
  public Optional<Long> run(PoolOp op) {
    switch (op.kind()) {
      case CREATE -> create(op);
      case DELETE -> view.map().pool(op.pool()).ifPresent(this::delete);
      case CREATE_SNAPSHOT -> takeSnapshot(poolOf(op), op.name());
      case DELETE_SNAPSHOT -> removeSnapshot(poolOf(op), op.name());
      case CREATE_SELF_MANAGED_SNAPSHOT -> {
        return Optional.of(takeSelfManaged(poolOf(op)));
      }
      case DELETE_SELF_MANAGED_SNAPSHOT -> removeSelfManaged(poolOf(op), op.snapshot());
      case UNSUPPORTED -> throw new ErrnoException(Errno.EOPNOTSUPP, "unknown pool operation");
    }
    return Optional.empty();
  }

  /** Deletes a pool, and with an erasure-coded one the rule that nothing else uses. */
  public void delete(Pool pool) {
    if (!view.config().get(MonitorSettings.MON_ALLOW_POOL_DELETE)) {
      throw new ErrnoException(
          Errno.EPERM,
          "pool deletion is disabled; allow it with 'ceph config set mon mon_allow_pool_delete true'");
    }
    if (pool.has(PoolFlag.NODELETE)) {
      throw new ErrnoException(
          Errno.EPERM, "pool '" + pool.name() + "' has the flag nodelete; unset that first");
    }
    draft.map().removePool(pool.id());
    if (pool.isErasure()
        && view.map().pools().stream()
                .filter(other -> other.crushRule() == pool.crushRule())
                .count()
            == 1) {
      draft.map().crush(draft.map().crush().edit().removeRule(pool.crushRule()).build());
    }
  }

  public void takeSnapshot(Pool pool, String name) {
    requireNot(pool, PoolFlag.SELFMANAGED_SNAPS);
    if (pool.snapshots().find(name).isPresent()) {
      return;
    }
    if (name.length() > MAX_SNAPSHOT_NAME_LENGTH) {
      throw new ErrnoException(
          Errno.ENAMETOOLONG,
          "a snapshot's name has at most " + MAX_SNAPSHOT_NAME_LENGTH + " characters");
    }
    if (pool.snapshots().named().size() >= MAX_POOL_SNAPSHOTS) {
      throw new ErrnoException(
          Errno.EDQUOT, "a pool has at most " + MAX_POOL_SNAPSHOTS + " named snapshots");
    }
    store(pool, PoolFlag.POOL_SNAPS, pool.snapshots().withNamed(name, draft.now()));
  }

  public void removeSnapshot(Pool pool, String name) {
    requireNot(pool, PoolFlag.SELFMANAGED_SNAPS);
    pool.snapshots()
        .find(name)
        .ifPresent(
            snapshot -> store(pool, PoolFlag.POOL_SNAPS, pool.snapshots().without(snapshot.id())));
  }

  private void create(PoolOp op) {
    if (view.map().pool(op.name()).isEmpty()) {
      Optional<Rule> rule = view.map().crush().rule(op.crushRule());
      if (op.crushRule() >= 0 && rule.isEmpty()) {
        throw new ErrnoException(Errno.ENOENT, "there is no rule " + op.crushRule());
      }
      new PoolCreation(view, draft).replicated(op.name(), 0, 0, rule);
    }
  }

  private long takeSelfManaged(Pool pool) {
    requireNot(pool, PoolFlag.POOL_SNAPS);
    PoolSnapshots snapshots = pool.snapshots().withSelfManaged();
    store(pool, PoolFlag.SELFMANAGED_SNAPS, snapshots);
    return snapshots.sequence();
  }

  private void removeSelfManaged(Pool pool, long id) {
    requireNot(pool, PoolFlag.POOL_SNAPS);
    if (!pool.has(PoolFlag.SELFMANAGED_SNAPS)) {
      throw new ErrnoException(Errno.EOPNOTSUPP, "the pool has no self-managed snapshots");
    }
    if (Long.compareUnsigned(id, pool.snapshots().sequence()) > 0) {
      throw new ErrnoException(Errno.ENOENT, "there is no snapshot " + Long.toUnsignedString(id));
    }
    if (!pool.snapshots().removed().contains(id)) {
      store(pool, PoolFlag.SELFMANAGED_SNAPS, pool.snapshots().without(id));
    }
  }

  private void store(Pool pool, PoolFlag mode, PoolSnapshots snapshots) {
    draft.map().updatePool(pool.id(), changed -> changed.flag(mode, true).snapshots(snapshots));
  }

  private Pool poolOf(PoolOp op) {
    return view.map()
        .pool(op.pool())
        .orElseThrow(() -> new ErrnoException(Errno.ENOENT, "there is no pool " + op.pool()));
  }

  private static void requireNot(Pool pool, PoolFlag mode) {
    if (pool.has(mode)) {
      throw new ErrnoException(
          Errno.EINVAL,
          "pool %s is in %s snaps mode"
              .formatted(pool.name(), mode == PoolFlag.POOL_SNAPS ? "pool" : "unmanaged"));
    }
  }
}
