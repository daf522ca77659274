package io.lazuli.protocol.map.ceph;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.map.pool.Quota;
import io.lazuli.protocol.map.pool.SnapIdSet;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Ceph's pool, as since Nautilus. Its id, name and erasure profile travel apart from it. */
final class CephPoolCodec {
  static final int REPLICATED = 1;
  static final int ERASURE = 3;

  private static final int VERSION = 28;
  private static final int OLDEST_READER = 5;
  private static final int NEWEST_KNOWN = 32;
  private static final int JENKINS_HASH = 2;
  private static final long NO_POOL = -1;

  // Runs of fields for cache tiering and for features long gone.
  private static final int LOCALIZED_PG_BYTES = 8;
  private static final int TIER_LINK_BYTES = 25;
  private static final int HIT_SET_BYTES = 8;
  private static final int CACHE_TARGET_BYTES = 32;
  private static final int PROMOTION_BYTES = 34;
  private static final int MERGE_EPOCH_BYTES = 8;

  private CephPoolCodec() {}

  static void encode(Encoder out, Pool pool) {
    int mark = out.begin(VERSION, OLDEST_READER);
    out.u8(pool.isErasure() ? ERASURE : REPLICATED).u8(pool.size()).u8(pool.crushRule());
    out.u8(JENKINS_HASH).u32(pool.pgCount()).u32(pool.placementCount()).zeros(LOCALIZED_PG_BYTES);
    out.u32(pool.changedIn().value());
    out.u64(pool.snapshots().sequence()).u32(pool.changedIn().value());
    out.list(pool.snapshots().named(), CephPoolCodec::encodeSnapshot);
    out.u32(0).u64(0).u64(flagsForStockClients(pool)).u32(0).u8(pool.minSize());
    out.u64(pool.quota().maxBytes()).u64(pool.quota().maxObjects());
    out.u32(0).u64(NO_POOL).u8(0).u64(NO_POOL).u64(NO_POOL).u32(0);
    out.versioned(1, 1, hitSet -> hitSet.u8(0)).zeros(HIT_SET_BYTES);
    out.u32(pool.erasure().map(code -> code.dataShards() * code.stripeUnitBytes()).orElse(0));
    out.zeros(CACHE_TARGET_BYTES).string(pool.erasure().map(ErasureProfile::name).orElse(""));
    out.zeros(PROMOTION_BYTES).versioned(2, 1, options -> options.u32(0)).u32(0);
    out.map(pool.applications(), Encoder::string, CephPoolCodec::encodeStrings);
    out.time(pool.created()).u32(pool.pgCount()).u32(pool.placementCount()).u32(pool.pgCount());
    out.zeros(MERGE_EPOCH_BYTES).u32(pool.resendIn().value()).u8(0).end(mark);
  }

  /** Reads an id and its pool, which has no name yet, and a profile without settings. */
  static Pool decodeEntry(Decoder in) {
    long id = in.u64();
    return in.versioned("pool", NEWEST_KNOWN, (body, version) -> decodeBody(body, version, id));
  }

  static void encodeStrings(Encoder out, Map<String, String> strings) {
    out.map(strings, Encoder::string, Encoder::string);
  }

  static Map<String, String> decodeStrings(Decoder in) {
    return in.map(Decoder::string, Decoder::string);
  }

  private static Pool decodeBody(Decoder in, int version, long id) {
    if (version < VERSION) {
      throw in.malformed("version " + version + " is from before Nautilus");
    }
    boolean isErasure = in.u8() == ERASURE;
    Pool.Builder pool = Pool.replicated(id, "", in.u8(), 1).crushRule(in.u8());
    if (in.u8() != JENKINS_HASH) {
      throw in.malformed("pool " + id + " does not hash its objects with rjenkins");
    }
    pool.pgCount(in.u32()).placementCount(in.u32());
    in.skip(LOCALIZED_PG_BYTES);
    Epoch changedIn = Epoch.decode(in);
    pool.snapshots(decodeSnapshots(in));
    in.skip(Long.BYTES);
    pool.flags(Flag.fromBits(PoolFlag.class, in.u64()));
    in.skip(Integer.BYTES);
    pool.minSize(in.u8()).quota(new Quota(in.u64(), in.u64()));
    skipTiering(in);
    String profile = in.string();
    if (isErasure) {
      pool.erasure(new ErasureProfile(profile, Map.of()));
    }
    in.skip(PROMOTION_BYTES);
    in.skipVersioned();
    in.skip(Integer.BYTES);
    in.map(Decoder::string, CephPoolCodec::decodeStrings).forEach(pool::application);
    pool.created(in.time());
    in.skip(3 * Integer.BYTES + MERGE_EPOCH_BYTES);
    return pool.epochs(Epoch.ZERO, changedIn, Epoch.decode(in)).build();
  }

  private static void skipTiering(Decoder in) {
    in.list(Decoder::u64);
    in.skip(TIER_LINK_BYTES);
    decodeStrings(in);
    in.skipVersioned();
    in.skip(HIT_SET_BYTES + Integer.BYTES + CACHE_TARGET_BYTES);
  }

  private static void encodeSnapshot(Encoder out, PoolSnapshots.Snapshot snapshot) {
    out.u64(snapshot.id());
    out.versioned(2, 2, o -> o.u64(snapshot.id()).time(snapshot.created()).string(snapshot.name()));
  }

  private static PoolSnapshots decodeSnapshots(Decoder in) {
    long sequence = in.u64();
    in.skip(Integer.BYTES);
    List<PoolSnapshots.Snapshot> named = in.list(CephPoolCodec::decodeSnapshot);
    in.map(Decoder::u64, Decoder::u64);
    return new PoolSnapshots(sequence, named, SnapIdSet.EMPTY);
  }

  private static PoolSnapshots.Snapshot decodeSnapshot(Decoder outer) {
    long id = outer.u64();
    return outer.versioned(
        "pool snapshot",
        2,
        (in, version) -> {
          in.skip(Long.BYTES);
          Instant created = in.time();
          return new PoolSnapshots.Snapshot(id, in.string(), created);
        });
  }

  /**
   * A stock client that sees a full pool holds back even its deletions, so it is told only of a
   * quota. When devices are full, the OSDs hold its other writes back for it.
   */
  private static long flagsForStockClients(Pool pool) {
    long hidden = pool.has(PoolFlag.FULL_QUOTA) ? 0 : 1L << PoolFlag.FULL.bit();
    return Flag.toBits(pool.flags()) & ~hidden;
  }
}
