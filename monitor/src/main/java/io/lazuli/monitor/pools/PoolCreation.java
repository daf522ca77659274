package io.lazuli.monitor.pools;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.placement.Balancer;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Draft;
import io.lazuli.monitor.state.Note;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.List;
import java.util.Optional;

/** Makes pools. Refusals are {@link ErrnoException}s. */
public final class PoolCreation {
  private static final int MAX_NAME_LENGTH = 255;
  private static final int MAX_POOLS = 4096;
  private static final int MAX_PGS = 65536;
  private static final int MIN_DEFAULT_PGS = 32;

  /** A quarter of the usual 100, since most clusters have several pools. */
  private static final int DEFAULT_PGS_PER_OSD = 25;

  private final ClusterView view;
  private final Draft draft;

  public PoolCreation(ClusterView view, Draft draft) {
    this.view = view;
    this.draft = draft;
  }

  /** Adds a replicated pool. Zero stands for the default size or number of PGs. */
  public Pool replicated(String name, int size, int pgCount, Optional<Rule> chosenRule) {
    Rule rule = chosenRule.orElseGet(this::defaultRule);
    int copies = size > 0 ? size : view.config().get(MonitorSettings.OSD_POOL_DEFAULT_SIZE);
    Pool.Builder pool =
        Pool.replicated(draft.map().nextPoolId(), name, copies, pgsFor(pgCount, copies, rule));
    return add(pool.crushRule(rule.id()), rule);
  }

  /** Adds an erasure-coded pool, and unless one is chosen a rule for it. */
  public Pool erasure(String name, ErasureProfile profile, int pgCount, Optional<Rule> chosenRule) {
    requireValidName(name);
    long id = draft.map().nextPoolId();
    Rule rule = chosenRule.orElseGet(() -> ownRule(name, id, profile));
    ErasureProfiles.requireRoom(profile, rule, view.map());
    return add(
        Pool.erasure(id, name, profile, rule.id(), pgsFor(pgCount, profile.shards(), rule)), rule);
  }

  public static void requireValidName(String name) {
    if (name.isEmpty()
        || name.length() > MAX_NAME_LENGTH
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new ErrnoException(
          Errno.EINVAL,
          "a pool's name has 1 to "
              + MAX_NAME_LENGTH
              + " characters, none of them a control character");
    }
  }

  static void requireSuitable(Rule rule, boolean forErasure) {
    if (rule.keepsPositions() != forErasure) {
      throw new ErrnoException(
          Errno.EINVAL,
          "the rule '%s' is not for %s pools"
              .formatted(rule.name(), forErasure ? "erasure-coded" : "replicated"));
    }
  }

  /** Refuses a new or grown pool that would give the OSDs too many PGs. */
  static void requireRoomForPgs(long poolId, int pgCount, int size, ClusterView view) {
    if (pgCount > MAX_PGS) {
      throw new ErrnoException(Errno.ERANGE, "pg_num must be at most " + MAX_PGS);
    }
    long copies =
        (long) pgCount * size
            + view.map().pools().stream()
                .filter(pool -> pool.id() != poolId)
                .mapToLong(pool -> (long) pool.pgCount() * pool.size())
                .sum();
    long osds = Math.max(3, view.map().osds().stream().filter(OsdInfo::isIn).count());
    int perOsd = view.config().get(MonitorSettings.MON_MAX_PG_PER_OSD);
    if (copies > osds * perOsd) {
      throw new ErrnoException(
          Errno.ERANGE,
          "pg_num %d size %d would mean %d total pgs, which exceeds max %d (mon_max_pg_per_osd %d * num_in_osds %d)"
              .formatted(pgCount, size, copies, osds * perOsd, perOsd, osds));
    }
  }

  private Pool add(Pool.Builder builder, Rule rule) {
    Pool pool = builder.created(draft.now()).build();
    requireValidName(pool.name());
    requireSuitable(rule, pool.isErasure());
    if (view.map().pools().size() >= MAX_POOLS) {
      throw new ErrnoException(Errno.ERANGE, "a cluster has at most " + MAX_POOLS + " pools");
    }
    draft.map().putPool(pool);
    // Its PGs are still empty, so evening them out now moves no data.
    if (view.state().note(Note.BALANCER_OFF).isEmpty()) {
      new Balancer(draft.map().build()).balance(List.of(pool), pool.pgCount(), draft.map());
    }
    return pool;
  }

  private int pgsFor(int chosen, int size, Rule rule) {
    int pgCount = chosen > 0 ? chosen : view.config().get(MonitorSettings.OSD_POOL_DEFAULT_PG_NUM);
    if (pgCount == 0) {
      int ideal = RuleReach.of(view.map(), rule).weights().size() * DEFAULT_PGS_PER_OSD / size;
      pgCount = Math.min(MAX_PGS, Math.max(MIN_DEFAULT_PGS, Integer.highestOneBit(ideal * 3 / 2)));
    }
    requireRoomForPgs(draft.map().nextPoolId(), pgCount, size, view);
    return pgCount;
  }

  private Rule defaultRule() {
    return view.map().crush().rules().stream()
        .filter(rule -> !rule.keepsPositions())
        .findFirst()
        .orElseThrow(
            () ->
                new ErrnoException(
                    Errno.ENOENT,
                    "there is no rule for replicated pools; make one with 'ceph osd crush rule create-replicated'"));
  }

  private Rule ownRule(String poolName, long poolId, ErasureProfile profile) {
    CrushMap crush = view.map().crush();
    String name = poolName.replaceAll("[^A-Za-z0-9_.-]", "_");
    String freeName = crush.ruleNamed(name).isEmpty() ? name : "pool_" + poolId;
    return Rules.add(ErasureProfiles.ruleFor(profile, freeName, crush), draft.map());
  }
}
