package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.JenkinsHash;
import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.pool.CompressionMode;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.map.pool.Quota;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A named set of objects with one way of keeping them safe. Make one with {@link #replicated} or
 * {@link #erasure}, and change one with {@link #toBuilder}.
 *
 * @param id never used again after the pool is deleted
 * @param erasure the code; empty for a replicated pool
 * @param size copies, or k + m
 * @param minSize with fewer OSDs than this a PG serves no client
 * @param pgCount Ceph's pg_num; in Lazuli it only grows
 * @param placementCount Ceph's pgp_num: PGs beyond it stay with the PG that they were split from
 * @param createdIn the first epoch with this pool, and so the start of all its PGs' history
 * @param changedIn the last epoch that changed it
 * @param resendIn in this epoch clients resend all their requests; only Ceph sets it
 * @param applications the tags, such as "rbd", each with its metadata
 * @param options further settings by Ceph's names, such as "compression_mode"
 */
public record Pool(
    long id,
    String name,
    Optional<ErasureProfile> erasure,
    int size,
    int minSize,
    int crushRule,
    int pgCount,
    int placementCount,
    Instant created,
    Epoch createdIn,
    Epoch changedIn,
    Epoch resendIn,
    Set<PoolFlag> flags,
    Quota quota,
    PoolSnapshots snapshots,
    Map<String, Map<String, String>> applications,
    Map<String, String> options) {

  public static final int MAX_SIZE = 255;
  public static final int MAX_PG_COUNT = 1 << 20;
  public static final String COMPRESSION_MODE = "compression_mode";

  public Pool {
    if (size < 1
        || size > MAX_SIZE
        || placementCount < 1
        || pgCount < 1
        || pgCount > MAX_PG_COUNT) {
      throw new IllegalArgumentException(
          "pool %d has size %d, pg_num %d, pgp_num %d"
              .formatted(id, size, pgCount, placementCount));
    }
    flags = Flag.copyOf(flags);
    options = Collections.unmodifiableMap(new TreeMap<>(options));
    Map<String, Map<String, String>> tags = new TreeMap<>(applications);
    tags.replaceAll((tag, metadata) -> Collections.unmodifiableMap(new TreeMap<>(metadata)));
    applications = Collections.unmodifiableMap(tags);
  }

  /** A replicated pool on the default rule that needs a majority of its copies. */
  public static Builder replicated(long id, String name, int size, int pgCount) {
    return new Builder(id, name, Optional.empty(), pgCount).size(size).minSize(size - size / 2);
  }

  /** An erasure-coded pool that needs k + 1 shards, or k if m is 1. */
  public static Builder erasure(
      long id, String name, ErasureProfile profile, int crushRule, int pgCount) {
    return new Builder(id, name, Optional.of(profile), pgCount)
        .size(profile.shards())
        .minSize(profile.dataShards() + Math.min(1, profile.parityShards() - 1))
        .crushRule(crushRule)
        .flag(PoolFlag.EC_OVERWRITES, true);
  }

  public boolean isErasure() {
    return erasure.isPresent();
  }

  /** How many OSDs it takes to read an object: one copy, or k shards. */
  public int dataShards() {
    return erasure.map(ErasureProfile::dataShards).orElse(1);
  }

  public boolean has(PoolFlag flag) {
    return flags.contains(flag);
  }

  public CompressionMode compressionMode() {
    return CompressionMode.ofWord(options.getOrDefault(COMPRESSION_MODE, ""))
        .orElse(CompressionMode.NONE);
  }

  /** The PG of an object with this hash; see {@link PgHashing#objectHash}. */
  public PgId pgOf(int objectHash) {
    return new PgId(id, PgHashing.fold(objectHash, pgCount));
  }

  /** All PGs, in ascending order. */
  public List<PgId> pgs() {
    return IntStream.range(0, pgCount).mapToObj(seed -> new PgId(id, seed)).toList();
  }

  public boolean contains(PgId pg) {
    return pg.pool() == id && Integer.compareUnsigned(pg.seed(), pgCount) < 0;
  }

  /** The number that stands for a PG in CRUSH. */
  public int crushInput(int seed) {
    int placed = PgHashing.fold(seed, placementCount);
    return has(PoolFlag.HASHPSPOOL) ? JenkinsHash.of(placed, (int) id) : placed + (int) id;
  }

  public Builder toBuilder() {
    Builder copy = new Builder(id, name, erasure, pgCount);
    copy.applications.putAll(applications);
    copy.options.putAll(options);
    return copy.size(size)
        .minSize(minSize)
        .crushRule(crushRule)
        .placementCount(placementCount)
        .created(created)
        .epochs(createdIn, changedIn, resendIn)
        .flags(flags)
        .quota(quota)
        .snapshots(snapshots);
  }

  /** Collects the fields of a {@link Pool}. */
  public static final class Builder {
    private final long id;
    private final Map<String, Map<String, String>> applications = new TreeMap<>();
    private final Map<String, String> options = new TreeMap<>();
    private Optional<ErasureProfile> erasure;
    private String name;
    private int size;
    private int minSize;
    private int crushRule = CrushMap.DEFAULT_RULE;
    private int pgCount;
    private int placementCount;
    private Instant created = Instant.EPOCH;
    private Epoch createdIn = Epoch.ZERO;
    private Epoch changedIn = Epoch.ZERO;
    private Epoch resendIn = Epoch.ZERO;
    private Set<PoolFlag> flags = Set.of(PoolFlag.HASHPSPOOL);
    private Quota quota = Quota.NONE;
    private PoolSnapshots snapshots = PoolSnapshots.NONE;

    private Builder(long id, String name, Optional<ErasureProfile> erasure, int pgCount) {
      this.id = id;
      this.name = name;
      this.erasure = erasure;
      this.pgCount = pgCount;
      this.placementCount = pgCount;
    }

    public Builder name(String name) {
      this.name = name;
      return this;
    }

    public Builder size(int size) {
      this.size = size;
      return this;
    }

    public Builder minSize(int minSize) {
      this.minSize = minSize;
      return this;
    }

    public Builder crushRule(int crushRule) {
      this.crushRule = crushRule;
      return this;
    }

    /** Splits PGs in place; raise {@link #placementCount} too to let the new ones move. */
    public Builder pgCount(int pgCount) {
      this.pgCount = pgCount;
      return this;
    }

    public Builder placementCount(int placementCount) {
      this.placementCount = placementCount;
      return this;
    }

    public Builder created(Instant created) {
      this.created = created;
      return this;
    }

    public Builder flags(Set<PoolFlag> flags) {
      this.flags = flags;
      return this;
    }

    public Builder quota(Quota quota) {
      this.quota = quota;
      return this;
    }

    public Builder snapshots(PoolSnapshots snapshots) {
      this.snapshots = snapshots;
      return this;
    }

    public Builder erasure(ErasureProfile profile) {
      this.erasure = Optional.of(profile);
      return this;
    }

    /** For decoders; {@link OsdMapEditor#putPool} sets the epochs of a changed pool itself. */
    public Builder epochs(Epoch createdIn, Epoch changedIn, Epoch resendIn) {
      this.createdIn = createdIn;
      this.changedIn = changedIn;
      this.resendIn = resendIn;
      return this;
    }

    public Builder flag(PoolFlag flag, boolean set) {
      return flags(Flag.with(flags, flag, set));
    }

    public Builder application(String tag, Map<String, String> metadata) {
      applications.put(tag, metadata);
      return this;
    }

    public Builder withoutApplication(String tag) {
      applications.remove(tag);
      return this;
    }

    /** Sets an option; the empty string unsets it. */
    public Builder option(String key, String value) {
      options.compute(key, (unused, old) -> value.isEmpty() ? null : value);
      return this;
    }

    public Pool build() {
      return new Pool(
          id,
          name,
          erasure,
          size,
          minSize,
          crushRule,
          pgCount,
          placementCount,
          created,
          createdIn,
          changedIn,
          resendIn,
          flags,
          quota,
          snapshots,
          applications,
          options);
    }
  }
}
