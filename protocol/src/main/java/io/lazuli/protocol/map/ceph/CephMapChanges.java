package io.lazuli.protocol.map.ceph;

import io.lazuli.crush.CrushMap;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.PgOverride;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Gathers into one increment what Ceph's encoding scatters over many lists. */
final class CephMapChanges {
  private final OsdMap base;
  private final Epoch epoch;
  private final Map<Long, Optional<Pool>> pools = new HashMap<>();
  private final Map<Integer, Optional<OsdInfo>> osds = new HashMap<>();
  private final Map<PgId, Optional<PgOverride>> overrides = new HashMap<>();
  private final Map<EntityAddress, Optional<Instant>> blocklist = new HashMap<>();
  private Optional<CrushMap> crush = Optional.empty();
  private ClusterPolicy policy;

  CephMapChanges(OsdMap base, Epoch epoch) {
    this.base = base;
    this.epoch = epoch;
    this.policy = base.policy();
  }

  void crush(CrushMap changed) {
    crush = Optional.of(changed);
  }

  void policy(UnaryOperator<ClusterPolicy> change) {
    policy = change.apply(policy);
  }

  void putPool(Pool unnamed) {
    String name = base.pool(unnamed.id()).map(Pool::name).orElse("");
    pools.put(unnamed.id(), Optional.of(unnamed.toBuilder().name(name).build()));
  }

  void namePool(long id, String name) {
    pools.put(id, pools.getOrDefault(id, base.pool(id)).map(p -> p.toBuilder().name(name).build()));
  }

  void removePool(long id) {
    pools.put(id, Optional.empty());
  }

  /** Changes an OSD if it exists. */
  void updateOsd(int id, UnaryOperator<OsdInfo> change) {
    osd(id).ifPresent(osd -> osds.put(id, Optional.of(change.apply(osd))));
  }

  /** Makes an OSD exist. */
  void requireOsd(int id) {
    osds.put(id, osd(id).or(() -> Optional.of(blank(id))));
  }

  /** Flips bits of an OSD's state, of which existence is one. */
  void flipState(int id, int bits) {
    boolean flipsExistence = (bits & StockMapEncoder.EXISTS) != 0;
    if (flipsExistence && osd(id).isPresent()) {
      osds.put(id, Optional.empty());
      return;
    }
    if (flipsExistence) {
      requireOsd(id);
    }
    for (OsdFlag flag : Flag.fromBits(OsdFlag.class, bits)) {
      updateOsd(
          id,
          osd ->
              flag == OsdFlag.UP && osd.isUp()
                  ? osd.markedDown(epoch)
                  : osd.withFlag(flag, !osd.has(flag)));
    }
  }

  /** Unlike in Lazuli, whether it is new is flipped apart from this. */
  void markUp(int id, EntityAddress address) {
    requireOsd(id);
    updateOsd(id, osd -> osd.markedUp(address, epoch).withFlag(OsdFlag.NEW, osd.has(OsdFlag.NEW)));
  }

  void updateOverride(PgId pg, UnaryOperator<PgOverride> change) {
    PgOverride old =
        overrides.getOrDefault(pg, Optional.of(base.override(pg))).orElse(PgOverride.NONE);
    overrides.put(pg, Optional.of(change.apply(old)).filter(it -> !it.equals(PgOverride.NONE)));
  }

  void fence(EntityAddress client, Optional<Instant> until) {
    blocklist.put(client.withKind(EntityAddress.Kind.ANY), until);
  }

  OsdMapIncrement increment(Instant modified, long lastPoolId) {
    pools.replaceAll((id, pool) -> pool.map(this::withProfileSettings));
    return new OsdMapIncrement(
        base.fsid(),
        epoch,
        modified,
        Math.max(lastPoolId, base.lastPoolId()),
        crush,
        Optional.of(policy),
        pools,
        osds,
        overrides,
        blocklist);
  }

  private Pool withProfileSettings(Pool pool) {
    Optional<ErasureProfile> profile =
        pool.erasure().map(named -> policy.erasureProfiles().getOrDefault(named.name(), named));
    return profile.map(full -> pool.toBuilder().erasure(full).build()).orElse(pool);
  }

  private Optional<OsdInfo> osd(int id) {
    return osds.getOrDefault(id, base.osd(id));
  }

  private static OsdInfo blank(int id) {
    return OsdInfo.unbooted(id, OsdInfo.NO_UUID).withFlag(OsdFlag.NEW, false);
  }
}
