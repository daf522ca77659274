package io.lazuli.protocol.map.codec;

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
import java.util.Map;

/** A pool, field by field in the order of its declaration. */
final class PoolCodec {
  private static final int VERSION = 1;

  private PoolCodec() {}

  static void encode(Encoder out, Pool pool) {
    int mark = out.begin(VERSION, VERSION);
    out.u64(pool.id()).string(pool.name()).optional(pool.erasure(), PoolCodec::encodeProfile);
    out.u8(pool.size()).u8(pool.minSize()).u32(pool.crushRule());
    out.u32(pool.pgCount()).u32(pool.placementCount()).time(pool.created());
    out.u32(pool.createdIn().value()).u32(pool.changedIn().value()).u32(pool.resendIn().value());
    out.u64(Flag.toBits(pool.flags())).u64(pool.quota().maxBytes()).u64(pool.quota().maxObjects());
    encodeSnapshots(out, pool.snapshots());
    out.map(pool.applications(), Encoder::string, PoolCodec::encodeStrings);
    encodeStrings(out, pool.options());
    out.end(mark);
  }

  static Pool decode(Decoder outer) {
    return outer.versioned(
        "pool",
        VERSION,
        (in, version) ->
            new Pool(
                in.u64(),
                in.string(),
                in.optional(PoolCodec::decodeProfile),
                in.u8(),
                in.u8(),
                in.u32(),
                in.u32(),
                in.u32(),
                in.time(),
                Epoch.decode(in),
                Epoch.decode(in),
                Epoch.decode(in),
                Flag.fromBits(PoolFlag.class, in.u64()),
                new Quota(in.u64(), in.u64()),
                decodeSnapshots(in),
                in.map(Decoder::string, PoolCodec::decodeStrings),
                decodeStrings(in)));
  }

  static void encodeProfile(Encoder out, ErasureProfile profile) {
    encodeStrings(out.string(profile.name()), profile.settings());
  }

  static ErasureProfile decodeProfile(Decoder in) {
    return new ErasureProfile(in.string(), decodeStrings(in));
  }

  private static void encodeSnapshots(Encoder out, PoolSnapshots snapshots) {
    out.u64(snapshots.sequence())
        .list(
            snapshots.named(),
            (o, snap) -> o.u64(snap.id()).string(snap.name()).time(snap.created()))
        .list(snapshots.removed().ranges(), (o, range) -> o.u64(range.first()).u64(range.end()));
  }

  private static PoolSnapshots decodeSnapshots(Decoder in) {
    return new PoolSnapshots(
        in.u64(),
        in.list(snap -> new PoolSnapshots.Snapshot(in.u64(), in.string(), in.time())),
        new SnapIdSet(in.list(range -> new SnapIdSet.Range(in.u64(), in.u64()))));
  }

  private static void encodeStrings(Encoder out, Map<String, String> strings) {
    out.map(strings, Encoder::string, Encoder::string);
  }

  private static Map<String, String> decodeStrings(Decoder in) {
    return in.map(Decoder::string, Decoder::string);
  }
}
