package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.rados.internal.step.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Says where and whether a request can go in the present epoch. Not thread-safe. */
final class Router {
  private static final int MAX_CACHED_ROUTES = 1 << 16;

  /** What a monitor said of a PG, which holds for as long as our own result stays the same. */
  private record Correction(Placement computed, Placement actual) {}

  private final Map<PgId, Route> routes = new HashMap<>();
  private final Map<PgId, Correction> corrections = new HashMap<>();
  private OsdMap map;

  Router(OsdMap map) {
    this.map = map;
  }

  OsdMap map() {
    return map;
  }

  void advance(OsdMap next) {
    map = next;
    routes.clear();
    corrections
        .entrySet()
        .removeIf(entry -> !entry.getValue().computed().equals(next.placement(entry.getKey())));
  }

  /** Null if the pool is gone. */
  @Nullable Route route(Request request) {
    Pool pool = map.pool(request.pool()).orElse(null);
    if (pool == null) {
      return null;
    }
    PgId pg = pool.pgOf(request.hash());
    Route route = routes.get(pg);
    if (route == null) {
      if (routes.size() == MAX_CACHED_ROUTES) {
        routes.clear();
      }
      route = compute(pool, pg);
      routes.put(pg, route);
    }
    return route;
  }

  /**
   * Why the cluster would not take the request now, or null. A removal frees a full pool, but must
   * not overtake a write to its object.
   */
  @Nullable Hold hold(Request request, Route route, BooleanSupplier isBehindAHeldWrite) {
    if (map.has(request.writes() ? ClusterFlag.PAUSEWR : ClusterFlag.PAUSERD)) {
      return Hold.PAUSED;
    }
    if (request.needsSpace()) {
      Pool pool = map.pool(request.pool()).orElseThrow();
      boolean isFull =
          pool.has(PoolFlag.FULL_QUOTA) || pool.has(PoolFlag.FULL) || map.has(ClusterFlag.FULL);
      if (isFull && (!request.isRemoval() || isBehindAHeldWrite.getAsBoolean())) {
        return pool.has(PoolFlag.FULL_QUOTA) ? Hold.QUOTA : Hold.FULL;
      }
    }
    return map.isUp(route.placement().primary()) ? null : Hold.NO_PRIMARY;
  }

  /** Takes a monitor's word for a PG's acting set. */
  void correct(PgId pg, List<Integer> acting) {
    Placement computed = map.placement(pg);
    routes.remove(pg);
    if (computed.acting().equals(acting)) {
      corrections.remove(pg);
      return;
    }
    int primary =
        acting.stream()
            .filter(osd -> osd != Placement.NONE)
            .findFirst()
            .orElse(Placement.NO_PRIMARY);
    corrections.put(pg, new Correction(computed, new Placement(acting, primary, acting, primary)));
  }

  private Route compute(Pool pool, PgId pg) {
    Correction correction = corrections.get(pg);
    Placement placement = correction == null ? map.placement(pg) : correction.actual();
    return new Route(
        pg,
        placement,
        pool.isErasure(),
        pool.pgCount(),
        pool.size(),
        pool.minSize(),
        pool.resendIn());
  }
}
