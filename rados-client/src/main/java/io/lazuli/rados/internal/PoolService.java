package io.lazuli.rados.internal;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.dispatch.MapTracker;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.snapshot.PoolSnapshot;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Pools and their snapshots. A change completes once this client's map shows it. */
public final class PoolService {
  private static final int DEFAULT_RULE = -1;

  private final MonitorClient monitors;
  private final MapTracker maps;
  private final Duration timeout;

  PoolService(MonitorClient monitors, MapTracker maps, Duration timeout) {
    this.monitors = monitors;
    this.maps = maps;
    this.timeout = timeout;
  }

  public CompletableFuture<Long> idOf(String name) {
    return find(map -> map.pool(name), "pool " + quote(name)).thenApply(Pool::id);
  }

  public CompletableFuture<String> nameOf(long id) {
    return find(map -> map.pool(id), "pool " + id).thenApply(Pool::name);
  }

  public CompletableFuture<SortedMap<Long, String>> list() {
    return latest()
        .thenApply(
            map -> {
              SortedMap<Long, String> names = new TreeMap<>();
              map.pools().forEach(pool -> names.put(pool.id(), pool.name()));
              return names;
            });
  }

  /** The monitors take a repeated creation for a resend, so what exists is looked up here. */
  public CompletableFuture<Void> create(String name) {
    return latest()
        .thenCompose(
            map -> {
              requireAbsent(map.pool(name), "pool " + quote(name));
              return change(PoolOp.Kind.CREATE, 0, name, 0, "create pool " + quote(name));
            })
        .thenAccept(reply -> {});
  }

  public CompletableFuture<Void> delete(String name) {
    return latest()
        .thenApply(map -> require(map.pool(name), "pool " + quote(name)))
        .thenCompose(
            pool ->
                change(PoolOp.Kind.DELETE, pool.id(), "delete", 0, "delete pool " + quote(name)))
        .thenAccept(reply -> {});
  }

  public CompletableFuture<List<PoolSnapshot>> snapshots(Scope scope) {
    return latestPool(scope)
        .thenApply(
            pool ->
                pool.snapshots().named().stream()
                    .map(
                        snapshot ->
                            new PoolSnapshot(snapshot.id(), snapshot.name(), snapshot.created()))
                    .toList());
  }

  public CompletableFuture<PoolSnapshot> snapshot(Scope scope, String name) {
    return snapshots(scope)
        .thenApply(
            all ->
                require(
                    all.stream().filter(snapshot -> snapshot.name().equals(name)).findFirst(),
                    describe(scope, name)));
  }

  public CompletableFuture<Boolean> hasSelfManagedSnapshots(Scope scope) {
    return latestPool(scope).thenApply(pool -> pool.has(PoolFlag.SELFMANAGED_SNAPS));
  }

  public CompletableFuture<Void> createSnapshot(Scope scope, String name) {
    return latestPool(scope)
        .thenCompose(
            pool -> {
              requireAbsent(pool.snapshots().find(name), describe(scope, name));
              return change(
                  PoolOp.Kind.CREATE_SNAPSHOT, pool.id(), name, 0, "take " + describe(scope, name));
            })
        .thenAccept(reply -> {});
  }

  public CompletableFuture<Void> removeSnapshot(Scope scope, String name) {
    return snapshot(scope, name)
        .thenCompose(
            found ->
                change(
                    PoolOp.Kind.DELETE_SNAPSHOT,
                    scope.pool(),
                    name,
                    0,
                    "remove " + describe(scope, name)))
        .thenAccept(reply -> {});
  }

  public CompletableFuture<Long> createSelfManagedSnapshot(Scope scope) {
    String what = "take a self-managed snapshot in pool " + quote(scope.poolName());
    return change(PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT, scope.pool(), "", 0, what)
        .thenApply(
            reply ->
                reply
                    .snapshot()
                    .orElseThrow(
                        () ->
                            RadosException.of(
                                Errno.EBADMSG, "cannot " + what + ": the monitor gave no id")));
  }

  public CompletableFuture<Void> removeSelfManagedSnapshot(Scope scope, long id) {
    String what = "remove " + describe(scope, Long.toString(id));
    return change(PoolOp.Kind.DELETE_SELF_MANAGED_SNAPSHOT, scope.pool(), "", id, what)
        .thenAccept(reply -> {});
  }

  public CompletableFuture<Void> refresh() {
    return latest().thenAccept(map -> {});
  }

  /** A map that shows every change made before this call. */
  CompletableFuture<OsdMap> latest() {
    return limited(monitors.version(Subscribe.OSDMAP))
        .thenCompose(version -> limited(maps.reach(new Epoch((int) version.newest()))));
  }

  private CompletableFuture<Pool> latestPool(Scope scope) {
    return latest()
        .thenApply(map -> require(map.pool(scope.pool()), "pool " + quote(scope.poolName())));
  }

  private CompletableFuture<Pool> find(Function<OsdMap, Optional<Pool>> lookup, String what) {
    Optional<Pool> known = lookup.apply(maps.current());
    return known.isPresent()
        ? CompletableFuture.completedFuture(known.get())
        : latest().thenApply(map -> require(lookup.apply(map), what));
  }

  private CompletableFuture<PoolOpReply> change(
      PoolOp.Kind kind, long pool, String name, long snapshot, String what) {
    return limited(monitors.poolOp(kind, pool, name, snapshot, DEFAULT_RULE))
        .thenCompose(
            reply -> {
              if (reply.result() < 0) {
                throw RadosException.of(
                    reply.result(),
                    "cannot " + what + ": " + Errno.of(reply.result()).description());
              }
              return limited(maps.reach(new Epoch(reply.epoch()))).thenApply(map -> reply);
            });
  }

  private <T> CompletableFuture<T> limited(CompletableFuture<T> call) {
    return Deadlines.within(call, timeout, "the monitors");
  }

  private static <T> T require(Optional<T> found, String what) {
    return found.orElseThrow(() -> RadosException.of(Errno.ENOENT, what + " does not exist"));
  }

  private static void requireAbsent(Optional<?> found, String what) {
    if (found.isPresent()) {
      throw RadosException.of(Errno.EEXIST, what + " exists already");
    }
  }

  private static String describe(Scope scope, String snapshot) {
    return "snapshot " + quote(snapshot) + " of pool " + quote(scope.poolName());
  }

  private static String quote(String name) {
    return "'" + ByteString.printable(name) + "'";
  }
}
