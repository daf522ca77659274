package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.protocol.entity.EntityAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The OSDs and pools of a cluster in one epoch, and where every PG lives. Immutable; successive
 * epochs share all that did not change.
 *
 * <pre>{@code
 * OsdMap map = OsdMap.empty(fsid).edit()
 *     .addOsd(0, "host-a").markUp(0, address)
 *     .putPool(Pool.replicated(1, "data", 1, 8).build())
 *     .build();
 * }</pre>
 */
public final class OsdMap {
  private final UUID fsid;
  private final Epoch epoch;
  private final Instant created;
  private final Instant modified;
  private final long lastPoolId;
  private final CrushMap crush;
  private final ClusterPolicy policy;
  private final @Nullable OsdInfo[] osds;
  private final Map<Long, Pool> pools;
  private final Map<PgId, PgOverride> overrides;
  private final Map<EntityAddress, Instant> blocklist;
  private final CrushResults crushResults;

  private OsdMap(UUID fsid) {
    this.fsid = fsid;
    this.epoch = Epoch.ZERO;
    this.created = Instant.EPOCH;
    this.modified = Instant.EPOCH;
    this.lastPoolId = 0;
    this.crush = CrushMap.initial();
    this.policy = ClusterPolicy.DEFAULT;
    this.osds = new OsdInfo[0];
    this.pools = Map.of();
    this.overrides = Map.of();
    this.blocklist = Map.of();
    this.crushResults = new CrushResults();
  }

  private OsdMap(OsdMap base, OsdMapIncrement change, Instant created) {
    this.fsid = change.fsid();
    this.epoch = change.epoch();
    this.created = created;
    this.modified = change.modified();
    this.lastPoolId = change.lastPoolId();
    this.crush = change.crush().orElse(base.crush);
    this.policy = change.policy().orElse(base.policy);
    this.osds = patched(base.osds, change.osds());
    this.pools = patched(base.pools, change.poolsUpon(base), TreeMap::new);
    this.overrides = patched(base.overrides, change.overrides(), LinkedHashMap::new);
    this.blocklist = patched(base.blocklist, change.blocklist(), LinkedHashMap::new);
    this.crushResults = base.crushResults.stillValidAfter(base, change);
  }

  /** Epoch zero: no OSDs and no pools, with {@link CrushMap#initial}. */
  public static OsdMap empty(UUID fsid) {
    return new OsdMap(fsid);
  }

  /** The inverse of {@link #contents}. */
  public static OsdMap of(Instant created, OsdMapIncrement contents) {
    return new OsdMap(empty(contents.fsid()), contents, created);
  }

  /** The whole map as one increment upon nothing. */
  public OsdMapIncrement contents() {
    return new OsdMapIncrement(
        fsid,
        epoch,
        modified,
        lastPoolId,
        Optional.of(crush),
        Optional.of(policy),
        additions(pools.keySet(), pools::get),
        additions(osds().stream().map(OsdInfo::id).toList(), this::find),
        additions(overrides.keySet(), overrides::get),
        additions(blocklist.keySet(), blocklist::get));
  }

  /** Starts the next epoch. */
  public OsdMapEditor edit() {
    return new OsdMapEditor(this);
  }

  /**
   * The next epoch.
   *
   * @throws IllegalArgumentException if the increment is of another epoch or cluster
   */
  public OsdMap apply(OsdMapIncrement increment) {
    if (!increment.epoch().equals(epoch.next()) || !increment.fsid().equals(fsid)) {
      throw new IllegalArgumentException(
          "increment %s of cluster %s does not follow epoch %s of cluster %s"
              .formatted(increment.epoch(), increment.fsid(), epoch, fsid));
    }
    return new OsdMap(this, increment, epoch.equals(Epoch.ZERO) ? increment.modified() : created);
  }

  /** Where a PG lives. CRUSH's part is remembered for as long as later epochs leave it valid. */
  public Placement placement(PgId pg) {
    Pool pool = pools.get(pg.pool());
    return pool == null || !pool.contains(pg)
        ? Placement.NOWHERE
        : new Placer(this, pool, pg).place();
  }

  /** The OSDs that should hold a PG, be they up or down: CRUSH's choice after the balancer's. */
  public List<Integer> homes(PgId pg) {
    Pool pool = pools.get(pg.pool());
    return pool == null || !pool.contains(pg) ? List.of() : new Placer(this, pool, pg).homes();
  }

  /** CRUSH's own choice for a PG of one of this map's pools, before any override. */
  public List<Integer> crushChoice(Pool pool, int seed) {
    return crushResults.get(this, pool, seed);
  }

  public UUID fsid() {
    return fsid;
  }

  public Epoch epoch() {
    return epoch;
  }

  public Instant created() {
    return created;
  }

  public Instant modified() {
    return modified;
  }

  /** The highest pool id ever used. A lower id without a pool was deleted. */
  public long lastPoolId() {
    return lastPoolId;
  }

  public CrushMap crush() {
    return crush;
  }

  public ClusterPolicy policy() {
    return policy;
  }

  public boolean has(ClusterFlag flag) {
    return policy.flags().contains(flag);
  }

  /** All pools, by id. */
  public Collection<Pool> pools() {
    return pools.values();
  }

  public Optional<Pool> pool(long id) {
    return Optional.ofNullable(pools.get(id));
  }

  public Optional<Pool> pool(String name) {
    return pools.values().stream().filter(pool -> pool.name().equals(name)).findFirst();
  }

  public boolean exists(PgId pg) {
    Pool pool = pools.get(pg.pool());
    return pool != null && pool.contains(pg);
  }

  /** All OSDs, by id. */
  public List<OsdInfo> osds() {
    List<OsdInfo> present = new ArrayList<>(osds.length);
    for (OsdInfo osd : osds) {
      if (osd != null) {
        present.add(osd);
      }
    }
    return present;
  }

  /** One more than the highest OSD id. */
  public int osdSlots() {
    return osds.length;
  }

  /** Empty for an OSD that never existed or was purged, whose data is therefore gone. */
  public Optional<OsdInfo> osd(int id) {
    return Optional.ofNullable(find(id));
  }

  public boolean isUp(int id) {
    OsdInfo osd = find(id);
    return osd != null && osd.isUp();
  }

  /** Whether an OSD is up, and still in the run that began in {@code upFrom}. */
  public boolean isRunning(int id, Epoch upFrom) {
    OsdInfo osd = find(id);
    return osd != null && osd.isUp() && osd.upFrom().equals(upFrom);
  }

  public boolean isIn(int id) {
    return weight(id) > 0;
  }

  /** See {@link OsdInfo#weight}; zero for an unknown OSD. */
  public int weight(int id) {
    OsdInfo osd = find(id);
    return osd == null ? 0 : osd.weight();
  }

  /** The PGs that have exceptions, in no particular order. */
  public Map<PgId, PgOverride> overrides() {
    return overrides;
  }

  public PgOverride override(PgId pg) {
    return overrides.getOrDefault(pg, PgOverride.NONE);
  }

  /** The fenced clients, and when the monitors will lift each entry. */
  public Map<EntityAddress, Instant> blocklist() {
    return blocklist;
  }

  /**
   * Whether a client is fenced, by its own address or by its host's (port and nonce zero). An entry
   * holds until an epoch removes it, so that all OSDs agree whatever their clocks say.
   */
  public boolean isBlocklisted(EntityAddress client) {
    if (blocklist.isEmpty()) {
      return false;
    }
    InetSocketAddress host = new InetSocketAddress(client.ip(), 0);
    return blocklist.containsKey(client.withKind(EntityAddress.Kind.ANY))
        || blocklist.containsKey(new EntityAddress(EntityAddress.Kind.ANY, host, 0));
  }

  private @Nullable OsdInfo find(int id) {
    return id >= 0 && id < osds.length ? osds[id] : null;
  }

  private static @Nullable OsdInfo[] patched(
      @Nullable OsdInfo[] base, Map<Integer, Optional<OsdInfo>> changes) {
    if (changes.isEmpty()) {
      return base;
    }
    int length = Math.max(base.length, Collections.max(changes.keySet()) + 1);
    @Nullable OsdInfo[] osds = Arrays.copyOf(base, length);
    changes.forEach((id, osd) -> osds[id] = osd.orElse(null));
    while (length > 0 && osds[length - 1] == null) {
      length--;
    }
    return length == osds.length ? osds : Arrays.copyOf(osds, length);
  }

  private static <K, V> Map<K, V> patched(
      Map<K, V> base, Map<K, Optional<V>> changes, UnaryOperator<Map<K, V>> copier) {
    if (changes.isEmpty()) {
      return base;
    }
    Map<K, V> copy = copier.apply(base);
    changes.forEach(
        (key, value) -> value.ifPresentOrElse(v -> copy.put(key, v), () -> copy.remove(key)));
    return Collections.unmodifiableMap(copy);
  }

  private static <K, V> Map<K, Optional<V>> additions(
      Collection<K> keys, Function<K, @Nullable V> values) {
    Map<K, Optional<V>> additions = new LinkedHashMap<>();
    keys.forEach(key -> additions.put(key, Optional.ofNullable(values.apply(key))));
    return additions;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof OsdMap that
            && epoch.equals(that.epoch)
            && created.equals(that.created)
            && contents().equals(that.contents()));
  }

  @Override
  public int hashCode() {
    return Objects.hash(fsid, epoch);
  }

  @Override
  public String toString() {
    return "osdmap e" + epoch;
  }
}
