package io.lazuli.protocol.map.codec;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.PgOverride;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Whole maps and increments. A whole map is its creation time and an increment upon nothing. Bad
 * input throws {@link io.lazuli.protocol.encoding.DecodeException}.
 */
public final class OsdMapCodec {
  /** The first byte, where Ceph's maps have a small version number. */
  private static final int MARKER = 'L';

  private static final int VERSION = 1;

  private OsdMapCodec() {}

  /** Whether these bytes are Lazuli's encoding rather than Ceph's. */
  public static boolean recognises(ByteString encoded) {
    return encoded.array().length > 0 && encoded.array()[0] == MARKER;
  }

  public static ByteString toBytes(OsdMap map) {
    return ByteString.wrap(Encoder.toBytes(out -> encode(out, map)));
  }

  public static ByteString toBytes(OsdMapIncrement increment) {
    return ByteString.wrap(Encoder.toBytes(out -> encode(out, increment)));
  }

  public static OsdMap mapOf(ByteString encoded) {
    return decodeMap(Decoder.of(encoded.array(), "OSD map"));
  }

  public static OsdMapIncrement incrementOf(ByteString encoded) {
    return decodeIncrement(Decoder.of(encoded.array(), "OSD map increment"));
  }

  public static void encode(Encoder out, OsdMap map) {
    encode(out, map.contents());
    out.time(map.created());
  }

  public static OsdMap decodeMap(Decoder in) {
    OsdMapIncrement contents = decodeIncrement(in);
    Instant created = in.time();
    return OsdMap.of(created, contents);
  }

  public static void encode(Encoder out, OsdMapIncrement change) {
    int mark = out.u8(MARKER).begin(VERSION, VERSION);
    out.uuid(change.fsid()).u32(change.epoch().value()).time(change.modified());
    out.u64(change.lastPoolId());
    out.optional(change.crush(), CrushCodec::encode);
    out.optional(change.policy(), OsdMapCodec::encodePolicy);
    encodeChanges(out, change.pools(), Encoder::u64, PoolCodec::encode);
    encodeChanges(out, change.osds(), Encoder::u16, OsdMapCodec::encodeOsd);
    encodeChanges(out, change.overrides(), (o, pg) -> pg.encode(o), OsdMapCodec::encodeOverride);
    encodeChanges(out, change.blocklist(), (o, client) -> client.encode(o), Encoder::time);
    out.end(mark);
  }

  public static OsdMapIncrement decodeIncrement(Decoder in) {
    if (in.u8() != MARKER) {
      throw in.malformed("not an OSD map of Lazuli");
    }
    try {
      return in.versioned("OSD map", VERSION, (body, version) -> decodeBody(body));
    } catch (IllegalArgumentException e) {
      throw in.malformed(String.valueOf(e.getMessage()));
    }
  }

  private static OsdMapIncrement decodeBody(Decoder in) {
    return new OsdMapIncrement(
        in.uuid(),
        Epoch.decode(in),
        in.time(),
        in.u64(),
        in.optional(CrushCodec::decode),
        in.optional(OsdMapCodec::decodePolicy),
        decodeChanges(in, Decoder::u64, PoolCodec::decode),
        decodeChanges(in, Decoder::u16, OsdMapCodec::decodeOsd),
        decodeChanges(in, PgId::decode, OsdMapCodec::decodeOverride),
        decodeChanges(in, EntityAddress::decode, Decoder::time));
  }

  private static void encodePolicy(Encoder out, ClusterPolicy policy) {
    ClusterPolicy.FullRatios ratios = policy.fullRatios();
    int mark = out.begin(VERSION, VERSION);
    out.u64(Flag.toBits(policy.flags()));
    out.f64(ratios.nearFull()).f64(ratios.backfillFull()).f64(ratios.full());
    out.u8(policy.minClientRelease());
    out.map(policy.erasureProfiles(), Encoder::string, PoolCodec::encodeProfile).end(mark);
  }

  private static ClusterPolicy decodePolicy(Decoder outer) {
    return outer.versioned(
        "cluster policy",
        VERSION,
        (in, version) ->
            new ClusterPolicy(
                Flag.fromBits(ClusterFlag.class, in.u64()),
                new ClusterPolicy.FullRatios(in.f64(), in.f64(), in.f64()),
                in.u8(),
                in.map(Decoder::string, PoolCodec::decodeProfile)));
  }

  private static void encodeOsd(Encoder out, OsdInfo osd) {
    int mark = out.begin(VERSION, VERSION);
    osd.address().encode(out.u32(osd.id()).uuid(osd.uuid()));
    out.u64(Flag.toBits(osd.flags())).u32(osd.weight()).u32(osd.primaryAffinity());
    out.u32(osd.upFrom().value()).u32(osd.upThru().value()).u32(osd.downAt().value());
    out.u32(osd.deadAt().value()).u32(osd.lostAt().value()).end(mark);
  }

  private static OsdInfo decodeOsd(Decoder outer) {
    return outer.versioned(
        "OSD",
        VERSION,
        (in, version) ->
            new OsdInfo(
                in.u32(),
                in.uuid(),
                EntityAddress.decode(in),
                Flag.fromBits(OsdFlag.class, in.u64()),
                in.u32(),
                in.u32(),
                new OsdInfo.History(
                    Epoch.decode(in),
                    Epoch.decode(in),
                    Epoch.decode(in),
                    Epoch.decode(in),
                    Epoch.decode(in))));
  }

  private static void encodeOverride(Encoder out, PgOverride override) {
    out.list(override.temp(), Encoder::u32)
        .u32(override.tempPrimary())
        .list(override.explicit(), Encoder::u32)
        .list(override.remaps(), (o, remap) -> o.u32(remap.from()).u32(remap.to()));
  }

  private static PgOverride decodeOverride(Decoder in) {
    return new PgOverride(
        in.list(Decoder::u32),
        in.u32(),
        in.list(Decoder::u32),
        in.list(remap -> new PgOverride.Remap(in.u32(), in.u32())));
  }

  private static <K, V> void encodeChanges(
      Encoder out,
      Map<K, Optional<V>> changes,
      BiConsumer<Encoder, K> key,
      BiConsumer<Encoder, V> value) {
    out.map(changes, key, (o, change) -> o.optional(change, value));
  }

  private static <K, V> Map<K, Optional<V>> decodeChanges(
      Decoder in, Function<Decoder, K> key, Function<Decoder, V> value) {
    return in.map(key, change -> change.optional(value));
  }
}
