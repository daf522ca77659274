package io.lazuli.protocol.map.ceph;

import io.lazuli.crush.CrushMap;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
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
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * Reads the maps of a real Ceph cluster, Nautilus or later, as far as a client needs them. Bad or
 * unsupported input throws {@link DecodeException}.
 */
public final class CephMapDecoder {
  private static final int NEWEST_WRAPPER = 8;
  private static final int NEWEST_PART = 12;
  private static final int OLDEST_CLIENT_PART = 8;
  private static final int UNCHANGED_RELEASE = 0xff;

  private final Decoder in;
  private final Decoder.Envelope clientPart;
  private final CephMapChanges changes;

  private CephMapDecoder(ByteString encoded, Function<UUID, OsdMap> base) {
    in = Decoder.of(encoded.array(), "Ceph's OSD map");
    in.begin("Ceph's OSD map", NEWEST_WRAPPER);
    clientPart = in.begin("Ceph's OSD map", NEWEST_PART);
    if (clientPart.version() < OLDEST_CLIENT_PART) {
      throw in.malformed("version " + clientPart.version() + " is from before Nautilus");
    }
    UUID fsid = in.uuid();
    Epoch epoch = Epoch.decode(in);
    changes = new CephMapChanges(base.apply(fsid), epoch);
  }

  public static OsdMap decodeMap(ByteString encoded) {
    return checked(() -> new CephMapDecoder(encoded, OsdMap::empty).readMap());
  }

  /** Reads the increment that follows {@code base}; Ceph's states are differences from it. */
  public static OsdMapIncrement decodeIncrement(ByteString encoded, OsdMap base) {
    return checked(() -> new CephMapDecoder(encoded, fsid -> base).readIncrement());
  }

  private OsdMap readMap() {
    Instant created = in.time();
    Instant modified = in.time();
    readPools();
    int lastPoolId = in.u32();
    readFlags();
    in.skip(Integer.BYTES);
    eachSlot(id -> changes.flipState(id, in.u32()));
    eachSlot(id -> readIntoOsd(id, Decoder::u32, OsdInfo::withWeight));
    eachSlot(id -> readIntoOsd(id, EntityAddress::decodeMsgr2, CephMapDecoder::withAddress));
    readTemporarySets();
    eachSlot(id -> readIntoOsd(id, Decoder::u32, OsdInfo::withPrimaryAffinity));
    changes.crush(in.sized("CRUSH map", CephCrushCodec::decode));
    changes.policy(policy -> policy.withoutProfile("default"));
    readProfiles();
    eachPg(CephMapDecoder::readOsds, PgOverride::withExplicit);
    eachPg(CephMapDecoder::readRemaps, PgOverride::withRemaps);

    enterDaemonPart();
    in.list(EntityAddress::decodeVector);
    eachSlot(id -> readIntoOsd(id, CephMapDecoder::readHistory, CephMapDecoder::withHistory));
    readFences();
    in.list(EntityAddress::decodeVector);
    in.skip(Integer.BYTES);
    in.string();
    eachSlot(id -> readIntoOsd(id, Decoder::uuid, OsdInfo::withUuid));
    eachSlot(id -> in.skipVersioned());
    in.list(EntityAddress::decodeVector);
    readLimits();
    return OsdMap.of(created, changes.increment(modified, lastPoolId));
  }

  private OsdMapIncrement readIncrement() {
    Instant modified = in.time();
    long lastPoolId = in.u64();
    readFlags();
    if (in.u32() != 0) {
      throw in.malformed("an increment that holds a whole map is not supported");
    }
    in.sized(
            "CRUSH map",
            crush ->
                crush.hasRemaining()
                    ? Optional.of(CephCrushCodec.decode(crush))
                    : Optional.<CrushMap>empty())
        .ifPresent(changes::crush);
    in.skip(Integer.BYTES);
    readPools();
    in.list(Decoder::u64).forEach(changes::removePool);
    readOsdChanges();
    readTemporarySets();
    eachOsd(id -> readIntoOsd(id, Decoder::u32, OsdInfo::withPrimaryAffinity));
    readProfiles();
    in.list(Decoder::string).forEach(name -> changes.policy(policy -> policy.withoutProfile(name)));
    eachPg(CephMapDecoder::readOsds, PgOverride::withExplicit);
    eachPg(nothing -> List.<Integer>of(), PgOverride::withExplicit);
    eachPg(CephMapDecoder::readRemaps, PgOverride::withRemaps);
    eachPg(nothing -> List.<PgOverride.Remap>of(), PgOverride::withRemaps);

    enterDaemonPart();
    in.map(Decoder::u32, EntityAddress::decodeVector);
    eachOsd(id -> readIntoOsd(id, Epoch::decode, OsdInfo::aliveThrough));
    in.map(Decoder::u32, Decoder::u64);
    eachOsd(id -> readIntoOsd(id, Epoch::decode, OsdInfo::markedLost));
    readFences();
    in.list(EntityAddress::decode).forEach(client -> changes.fence(client, Optional.empty()));
    in.map(Decoder::u32, EntityAddress::decodeVector);
    in.string();
    eachOsd(id -> readIntoOsd(id, Decoder::uuid, OsdInfo::withUuid));
    eachOsd(id -> in.skipVersioned());
    in.map(Decoder::u32, EntityAddress::decodeVector);
    in.skip(Long.BYTES);
    readLimits();
    return changes.increment(modified, lastPoolId);
  }

  /** The lists come in another order than the one in which they apply. */
  private void readOsdChanges() {
    Map<Integer, EntityAddress> booted = in.map(Decoder::u32, EntityAddress::decodeMsgr2);
    Map<Integer, Integer> flips = in.map(Decoder::u32, Decoder::u32);
    in.map(Decoder::u32, Decoder::u32).forEach(this::reweight);
    flips.forEach((id, bits) -> changes.flipState(id, bits == 0 ? 1 << OsdFlag.UP.bit() : bits));
    booted.forEach(changes::markUp);
  }

  private void reweight(int id, int weight) {
    if (weight != 0) {
      changes.requireOsd(id);
      changes.updateOsd(
          id, osd -> osd.withFlag(OsdFlag.AUTOOUT, false).withFlag(OsdFlag.NEW, false));
    }
    changes.updateOsd(id, osd -> osd.withWeight(weight));
  }

  private void readPools() {
    in.list(CephPoolCodec::decodeEntry).forEach(changes::putPool);
    in.map(Decoder::u64, Decoder::string).forEach(changes::namePool);
  }

  private void readFlags() {
    int bits = in.u32();
    if (bits >= 0) {
      changes.policy(policy -> policy.withFlags(Flag.fromBits(ClusterFlag.class, bits)));
    }
  }

  private void readTemporarySets() {
    eachPg(CephMapDecoder::readOsds, (old, osds) -> old.withTemp(osds, old.tempPrimary()));
    eachPg(Decoder::u32, (old, primary) -> old.withTemp(old.temp(), primary));
  }

  private void readProfiles() {
    in.list(entry -> new ErasureProfile(in.string(), CephPoolCodec.decodeStrings(in)))
        .forEach(profile -> changes.policy(policy -> policy.withProfile(profile)));
  }

  private void readFences() {
    in.map(EntityAddress::decode, Decoder::time)
        .forEach((client, until) -> changes.fence(client, Optional.of(until)));
  }

  /** A negative ratio means no change. */
  private void readLimits() {
    float near = Float.intBitsToFloat(in.u32());
    float full = Float.intBitsToFloat(in.u32());
    float backfill = Float.intBitsToFloat(in.u32());
    int release = in.u8();
    changes.policy(
        policy -> {
          ClusterPolicy.FullRatios old = policy.fullRatios();
          return policy
              .withMinClientRelease(
                  release == UNCHANGED_RELEASE ? policy.minClientRelease() : release)
              .withFullRatios(
                  new ClusterPolicy.FullRatios(
                      near < 0 ? old.nearFull() : near,
                      backfill < 0 ? old.backfillFull() : backfill,
                      full < 0 ? old.full() : full));
        });
  }

  private void enterDaemonPart() {
    in.end(clientPart);
    in.begin("Ceph's OSD map", NEWEST_PART);
  }

  /** A list with one item for every id. */
  private void eachSlot(IntConsumer item) {
    for (int id = 0, count = in.count(1); id < count; id++) {
      item.accept(id);
    }
  }

  /** A map whose keys are OSD ids. */
  private void eachOsd(IntConsumer value) {
    eachSlot(index -> value.accept(in.u32()));
  }

  private <T> void eachPg(Function<Decoder, T> value, BiFunction<PgOverride, T, PgOverride> into) {
    in.map(PgId::decode, value)
        .forEach((pg, read) -> changes.updateOverride(pg, old -> into.apply(old, read)));
  }

  private <T> void readIntoOsd(
      int id, Function<Decoder, T> value, BiFunction<OsdInfo, T, OsdInfo> into) {
    T read = value.apply(in);
    changes.updateOsd(id, osd -> into.apply(osd, read));
  }

  private static List<Integer> readOsds(Decoder in) {
    return in.list(Decoder::u32);
  }

  private static List<PgOverride.Remap> readRemaps(Decoder in) {
    return in.list(pair -> new PgOverride.Remap(in.u32(), in.u32()));
  }

  private static OsdInfo.History readHistory(Decoder in) {
    in.skip(1 + Long.BYTES);
    return new OsdInfo.History(
        Epoch.decode(in), Epoch.decode(in), Epoch.decode(in), Epoch.ZERO, Epoch.decode(in));
  }

  private static OsdInfo withAddress(OsdInfo osd, EntityAddress address) {
    return new OsdInfo(
        osd.id(),
        osd.uuid(),
        address,
        osd.flags(),
        osd.weight(),
        osd.primaryAffinity(),
        osd.history());
  }

  private static OsdInfo withHistory(OsdInfo osd, OsdInfo.History history) {
    return new OsdInfo(
        osd.id(),
        osd.uuid(),
        osd.address(),
        osd.flags(),
        osd.weight(),
        osd.primaryAffinity(),
        history);
  }

  private static <T> T checked(Supplier<T> decoding) {
    try {
      return decoding.get();
    } catch (IllegalArgumentException e) {
      throw new DecodeException("Ceph's OSD map: " + e.getMessage(), e);
    }
  }
}
