package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.entity.EntityAddress;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;

/**
 * Collects the changes that make one epoch. It applies no policy, which is the monitors' job. A
 * change that leaves a value as it was is dropped. Not thread-safe.
 */
public final class OsdMapEditor {
  private final OsdMap base;
  private final Epoch epoch;
  private final Map<Long, Optional<Pool>> pools = new HashMap<>();
  private final Map<Integer, Optional<OsdInfo>> osds = new HashMap<>();
  private final Map<PgId, Optional<PgOverride>> overrides = new HashMap<>();
  private final Map<EntityAddress, Optional<Instant>> blocklist = new LinkedHashMap<>();
  private CrushMap crush;
  private ClusterPolicy policy;
  private long lastPoolId;

  OsdMapEditor(OsdMap base) {
    this.base = base;
    this.epoch = base.epoch().next();
    this.crush = base.crush();
    this.policy = base.policy();
    this.lastPoolId = base.lastPoolId();
  }

  /** The epoch being made. */
  public Epoch epoch() {
    return epoch;
  }

  public CrushMap crush() {
    return crush;
  }

  public OsdMapEditor crush(CrushMap changed) {
    crush = changed.equals(base.crush()) ? base.crush() : changed;
    return this;
  }

  public ClusterPolicy policy() {
    return policy;
  }

  public OsdMapEditor policy(ClusterPolicy changed) {
    policy = changed;
    return this;
  }

  public OsdMapEditor flag(ClusterFlag flag, boolean set) {
    return policy(policy.withFlags(Flag.with(policy.flags(), flag, set)));
  }

  /** An OSD with the changes made so far. */
  public Optional<OsdInfo> osd(int id) {
    return osds.getOrDefault(id, base.osd(id));
  }

  public OsdMapEditor putOsd(OsdInfo osd) {
    return note(osds, osd.id(), base.osd(osd.id()), Optional.of(osd));
  }

  /** Changes an OSD that exists. */
  public OsdMapEditor updateOsd(int id, UnaryOperator<OsdInfo> change) {
    OsdInfo osd = osd(id).orElseThrow(() -> new IllegalArgumentException("there is no osd." + id));
    return putOsd(change.apply(osd));
  }

  /** Adds an OSD that is in but down, with CRUSH weight 1.0, to a host under the default root. */
  public OsdMapEditor addOsd(int id, String host) {
    crush(crush.edit().addToHost(id, Weights.ONE, host).build());
    return putOsd(OsdInfo.unbooted(id, new UUID(1, id))).markIn(id);
  }

  /** Forgets an OSD, in CRUSH too. */
  public OsdMapEditor removeOsd(int id) {
    crush(crush.edit().remove(id).build());
    return note(osds, id, base.osd(id), Optional.empty());
  }

  /** Marks up an OSD that was down in the epoch before, so that its PGs see a new interval. */
  public OsdMapEditor markUp(int id, EntityAddress address) {
    if (base.isUp(id)) {
      throw new IllegalArgumentException("osd." + id + " must be down for an epoch first");
    }
    return updateOsd(id, osd -> osd.markedUp(address, epoch));
  }

  /** Marks an OSD down that may still be running. */
  public OsdMapEditor markDown(int id) {
    return updateOsd(id, osd -> osd.markedDown(epoch));
  }

  /** Marks an OSD down that is known to have stopped serving. */
  public OsdMapEditor markDead(int id) {
    return updateOsd(id, osd -> osd.markedDead(epoch));
  }

  public OsdMapEditor markLost(int id) {
    return updateOsd(id, osd -> osd.markedLost(epoch));
  }

  public OsdMapEditor markIn(int id) {
    return reweight(id, Weights.ONE);
  }

  public OsdMapEditor markOut(int id) {
    return reweight(id, 0);
  }

  public OsdMapEditor reweight(int id, int weight) {
    return updateOsd(id, osd -> osd.withWeight(weight).withFlag(OsdFlag.AUTOOUT, false));
  }

  /** Raises an OSD's up_thru. */
  public OsdMapEditor upThru(int id, Epoch through) {
    return updateOsd(id, osd -> osd.aliveThrough(through));
  }

  /** A pool with the changes made so far. */
  public Optional<Pool> pool(long id) {
    return pools.getOrDefault(id, base.pool(id));
  }

  /** The id for a new pool. */
  public long nextPoolId() {
    return lastPoolId + 1;
  }

  /** Adds or replaces a pool. PGs that a split makes inherit their parents' overrides. */
  public OsdMapEditor putPool(Pool pool) {
    Optional<Pool> old = base.pool(pool.id());
    if (old.equals(Optional.of(pool))) {
      return note(pools, pool.id(), old, old);
    }
    old.ifPresent(before -> inheritOverrides(before, pool));
    Epoch createdIn = old.map(Pool::createdIn).orElse(epoch);
    Pool stamped = pool.toBuilder().epochs(createdIn, epoch, pool.resendIn()).build();
    lastPoolId = Math.max(lastPoolId, pool.id());
    return note(pools, pool.id(), old, Optional.of(stamped));
  }

  /** Changes a pool that exists. */
  public OsdMapEditor updatePool(long id, UnaryOperator<Pool.Builder> change) {
    Pool pool = pool(id).orElseThrow(() -> new IllegalArgumentException("there is no pool " + id));
    return putPool(change.apply(pool.toBuilder()).build());
  }

  public OsdMapEditor removePool(long id) {
    base.overrides().keySet().stream()
        .filter(pg -> pg.pool() == id)
        .forEach(pg -> putOverride(pg, PgOverride.NONE));
    return note(pools, id, base.pool(id), Optional.empty());
  }

  /** A PG's exceptions with the changes made so far. */
  public PgOverride override(PgId pg) {
    return overrides.getOrDefault(pg, Optional.of(base.override(pg))).orElse(PgOverride.NONE);
  }

  public OsdMapEditor putOverride(PgId pg, PgOverride override) {
    return note(overrides, pg, unlessNone(base.override(pg)), unlessNone(override));
  }

  /** Sets the temporary acting set, whose first OSD is primary; an empty list removes it. */
  public OsdMapEditor pgTemp(PgId pg, List<Integer> acting) {
    return putOverride(pg, override(pg).withTemp(acting, Placement.NO_PRIMARY));
  }

  /** Fences a client, or with port and nonce zero its whole host. */
  public OsdMapEditor blocklist(EntityAddress client, Instant until) {
    return noteFence(client, Optional.of(until));
  }

  public OsdMapEditor unblocklist(EntityAddress client) {
    return noteFence(client, Optional.empty());
  }

  /** Whether the next epoch would be the same as this one. */
  public boolean isEmpty() {
    return pools.isEmpty()
        && osds.isEmpty()
        && overrides.isEmpty()
        && blocklist.isEmpty()
        && crush.equals(base.crush())
        && policy.equals(base.policy());
  }

  public OsdMapIncrement increment(Instant now) {
    // The first epoch spells the defaults out, so that history never depends on the release.
    boolean isFirst = epoch.equals(Epoch.FIRST);
    return new OsdMapIncrement(
        base.fsid(),
        epoch,
        now,
        lastPoolId,
        Optional.of(crush).filter(changed -> isFirst || !changed.equals(base.crush())),
        Optional.of(policy).filter(changed -> isFirst || !changed.equals(base.policy())),
        OsdMapIncrement.poolsSince(base, pools),
        osds,
        overrides,
        blocklist);
  }

  /** The next map, with the time of the last one. */
  public OsdMap build() {
    return base.apply(increment(base.modified()));
  }

  private void inheritOverrides(Pool before, Pool after) {
    for (int seed = before.pgCount(); seed < after.pgCount(); seed++) {
      PgId child = new PgId(after.id(), seed);
      putOverride(child, override(child.ancestor(before.pgCount())));
    }
  }

  private OsdMapEditor noteFence(EntityAddress client, Optional<Instant> until) {
    EntityAddress key = client.withKind(EntityAddress.Kind.ANY);
    return note(blocklist, key, Optional.ofNullable(base.blocklist().get(key)), until);
  }

  private static Optional<PgOverride> unlessNone(PgOverride override) {
    return override.equals(PgOverride.NONE) ? Optional.empty() : Optional.of(override);
  }

  private <K, V> OsdMapEditor note(
      Map<K, Optional<V>> changes, K key, Optional<V> before, Optional<V> after) {
    if (before.equals(after)) {
      changes.remove(key);
    } else {
      changes.put(key, after);
    }
    return this;
  }
}
