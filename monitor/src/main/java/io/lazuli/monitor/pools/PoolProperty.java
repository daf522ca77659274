package io.lazuli.monitor.pools;

import io.lazuli.crush.Rule;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.PoolFlag;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One variable of {@code ceph osd pool get} and {@code set}.
 *
 * @param reader empty where the pool has no such value
 */
public record PoolProperty(
    String name, BiFunction<Pool, OsdMap, Optional<Object>> reader, Writer writer) {
  /** Gives a pool with the new value, or throws {@link ErrnoException}. */
  public interface Writer {
    Pool.Builder write(Request request);
  }

  /**
   * A wish to change a pool.
   *
   * @param isConfirmed whether it carries --yes-i-really-mean-it
   */
  public record Request(Pool pool, String value, boolean isConfirmed, ClusterView view) {
    int number() {
      if (!value.matches("\\d{1,9}")) {
        throw invalid("error parsing integer value '" + value + "'");
      }
      return Integer.parseInt(value);
    }

    boolean isTrue() {
      if (!List.of("true", "false", "1", "0").contains(value)) {
        throw invalid("expecting value 'true', 'false', '0', or '1'");
      }
      return value.equals("true") || value.equals("1");
    }

    void requireNo(PoolFlag guard) {
      if (pool.has(guard)) {
        throw new ErrnoException(
            Errno.EPERM,
            "pool '" + pool.name() + "' has the flag " + guard.word() + "; unset that first");
      }
    }
  }

  public static final int MAX_COPIES = 10;

  public static final List<PoolProperty> ALL =
      List.of(
          always("size", Pool::size, PoolProperty::resize),
          always("min_size", Pool::minSize, PoolProperty::setMinSize),
          always("pg_num", Pool::pgCount, PoolProperty::split),
          always("pgp_num", Pool::placementCount, PoolProperty::setPlacementCount),
          new PoolProperty(
              "crush_rule",
              (pool, map) -> map.crush().rule(pool.crushRule()).map(Rule::name),
              PoolProperty::setRule),
          flag(PoolFlag.NODELETE),
          flag(PoolFlag.NOPGCHANGE),
          flag(PoolFlag.NOSIZECHANGE),
          flag(PoolFlag.NOSCRUB),
          flag(PoolFlag.NODEEP_SCRUB),
          new PoolProperty(
              "allow_ec_overwrites",
              (pool, map) -> pool.erasure().map(profile -> true),
              PoolProperty::allowOverwrites),
          new PoolProperty(
              "erasure_code_profile",
              (pool, map) -> pool.erasure().map(ErasureProfile::name),
              PoolProperty::refuseRecoding),
          option(Pool.COMPRESSION_MODE, "none", "passive", "aggressive", "force"),
          option("compression_algorithm", "zstd"),
          always("pg_autoscale_mode", pool -> "off", PoolProperty::setAutoscaling));

  public static PoolProperty named(String name) {
    return ALL.stream()
        .filter(property -> property.name.equals(name))
        .findFirst()
        .orElseThrow(() -> invalid("unrecognized variable '" + name + "'"));
  }

  private static PoolProperty always(String name, Function<Pool, Object> reader, Writer writer) {
    return new PoolProperty(name, (pool, map) -> Optional.of(reader.apply(pool)), writer);
  }

  private static PoolProperty flag(PoolFlag flag) {
    return always(
        flag.word(),
        pool -> pool.has(flag),
        request -> request.pool.toBuilder().flag(flag, request.isTrue()));
  }

  private static PoolProperty option(String name, String... choices) {
    return new PoolProperty(
        name,
        (pool, map) -> Optional.ofNullable(pool.options().get(name)),
        request -> {
          boolean unsets = request.value.equals("unset");
          if (!unsets && !List.of(choices).contains(request.value)) {
            throw invalid(
                "unrecognized %s '%s'; choose from %s or unset"
                    .formatted(name, request.value, String.join(", ", choices)));
          }
          return request.pool.toBuilder().option(name, unsets ? "" : request.value);
        });
  }

  private static Pool.Builder resize(Request request) {
    Pool pool = request.pool;
    request.requireNo(PoolFlag.NOSIZECHANGE);
    if (pool.isErasure()) {
      throw new ErrnoException(
          Errno.EOPNOTSUPP, "can not change the size of an erasure-coded pool");
    }
    int size = request.number();
    if (size < 1 || size > MAX_COPIES) {
      throw invalid("pool size must be between 1 and " + MAX_COPIES);
    }
    if (size == pool.size()) {
      return pool.toBuilder();
    }
    if (size == 1
        && !(request.isConfirmed
            && request.view.config().get(MonitorSettings.MON_ALLOW_POOL_SIZE_ONE))) {
      throw new ErrnoException(
          Errno.EPERM,
          "with one copy, any failed disk loses data; to go ahead, set mon_allow_pool_size_one and pass --yes-i-really-mean-it");
    }
    int minSize = size - size / 2;
    requireEnoughDomains(request, pool.crushRule(), minSize);
    if (size > pool.size()) {
      PoolCreation.requireRoomForPgs(pool.id(), pool.pgCount(), size, request.view);
    }
    return pool.toBuilder().size(size).minSize(minSize);
  }

  private static Pool.Builder setMinSize(Request request) {
    Pool pool = request.pool;
    request.requireNo(PoolFlag.NOSIZECHANGE);
    int minSize = request.number();
    if (minSize < pool.dataShards() || minSize > pool.size()) {
      throw invalid(
          "pool min_size must be between %d and size, which is set to %d"
              .formatted(pool.dataShards(), pool.size()));
    }
    if (minSize > pool.minSize()) {
      requireEnoughDomains(request, pool.crushRule(), minSize);
    }
    return pool.toBuilder().minSize(minSize);
  }

  private static Pool.Builder split(Request request) {
    Pool pool = request.pool;
    request.requireNo(PoolFlag.NOPGCHANGE);
    int pgCount = request.number();
    if (pgCount < pool.pgCount()) {
      throw invalid(
          "pg_num is " + pool.pgCount() + " and can only grow: PGs are split, never merged");
    }
    if (pgCount > pool.pgCount()) {
      PoolCreation.requireRoomForPgs(pool.id(), pgCount, pool.size(), request.view);
    }
    return pool.toBuilder().pgCount(pgCount);
  }

  private static Pool.Builder setPlacementCount(Request request) {
    Pool pool = request.pool;
    request.requireNo(PoolFlag.NOPGCHANGE);
    int count = request.number();
    if (count < pool.placementCount() || count > pool.pgCount()) {
      throw invalid(
          "pgp_num must be from %d to pg_num, which is %d"
              .formatted(pool.placementCount(), pool.pgCount()));
    }
    return pool.toBuilder().placementCount(count);
  }

  private static Pool.Builder setRule(Request request) {
    Rule rule = Rules.named(request.value, request.view.map().crush());
    PoolCreation.requireSuitable(rule, request.pool.isErasure());
    requireEnoughDomains(request, rule.id(), request.pool.minSize());
    return request.pool.toBuilder().crushRule(rule.id());
  }

  private static Pool.Builder allowOverwrites(Request request) {
    if (!request.pool.isErasure()) {
      throw invalid("ec overwrites can only be enabled for an erasure coded pool");
    }
    if (!request.isTrue()) {
      throw invalid("ec overwrites cannot be disabled: they always work");
    }
    return request.pool.toBuilder();
  }

  private static Pool.Builder refuseRecoding(Request request) {
    throw invalid(
        "the code of pool '"
            + request.pool.name()
            + "' cannot change; copy its objects to a new pool");
  }

  private static Pool.Builder setAutoscaling(Request request) {
    if (!request.value.equals("off")) {
      throw new ErrnoException(
          Errno.EOPNOTSUPP, "pg_num does not change by itself; raise it with 'ceph osd pool set'");
    }
    return request.pool.toBuilder();
  }

  private static void requireEnoughDomains(Request request, int rule, int minSize) {
    RuleReach reach = RuleReach.of(request.view.map(), rule);
    if (reach.domainCount() < minSize && !request.isConfirmed) {
      throw new ErrnoException(
          Errno.EPERM,
          "the pool would stop serving: min_size needs "
              + reach.shortfall(minSize)
              + "; to go ahead, pass --yes-i-really-mean-it");
    }
  }

  private static ErrnoException invalid(String cause) {
    return new ErrnoException(Errno.EINVAL, cause);
  }
}
