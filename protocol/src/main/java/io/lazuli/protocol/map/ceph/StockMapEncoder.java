package io.lazuli.protocol.map.ceph;

import io.lazuli.crush.Weights;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.PgOverride;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Writes a map as stock clients read it.
 *
 * <p>Ceph's logarithm differs from Lazuli's in the last bits, so every PG's homes are spelled out
 * as a pg_upmap entry. From those the client derives the same up and acting sets as the OSDs, and
 * therefore resends its requests in exactly the epochs in which a PG peers again.
 */
public final class StockMapEncoder {
  static final int EXISTS = 1;

  /** sortbitwise, recovery_deletes, purged_snapdirs and pglog_hardlimit. */
  private static final int PERMANENT_FLAGS = 1 << 15 | 1 << 19 | 1 << 20 | 1 << 22;

  /** The last version without a checksum. */
  private static final int WRAPPER_VERSION = 7;

  private static final int CLIENT_PART_VERSION = 9;
  private static final int DAEMON_PART_VERSION = 9;
  private static final int PACIFIC = 16;
  private static final int XINFO_BYTES = 28;

  private final OsdMap map;
  private final Encoder out;

  /** One entry for every id, since Ceph indexes arrays by it. */
  private final List<OsdInfo> slots;

  private StockMapEncoder(OsdMap map, Encoder out) {
    this.map = map;
    this.out = out;
    this.slots =
        IntStream.range(0, map.osdSlots())
            .mapToObj(id -> map.osd(id).orElseGet(() -> OsdInfo.unbooted(id, OsdInfo.NO_UUID)))
            .toList();
  }

  public static ByteString encode(OsdMap map) {
    return ByteString.wrap(Encoder.toBytes(out -> new StockMapEncoder(map, out).write()));
  }

  private void write() {
    int mark = out.begin(WRAPPER_VERSION, WRAPPER_VERSION);
    out.versioned(CLIENT_PART_VERSION, 1, unused -> writeClientPart());
    out.versioned(DAEMON_PART_VERSION, 1, unused -> writeDaemonPart());
    out.end(mark);
  }

  private void writeClientPart() {
    out.uuid(map.fsid()).u32(map.epoch().value()).time(map.created()).time(map.modified());
    out.list(map.pools(), (o, pool) -> CephPoolCodec.encode(o.u64(pool.id()), pool));
    out.list(map.pools(), (o, pool) -> o.u64(pool.id()).string(pool.name()));
    out.u32((int) map.lastPoolId()).u32((int) Flag.toBits(map.policy().flags()) | PERMANENT_FLAGS);
    out.u32(slots.size()).list(slots, (o, osd) -> o.u32(stateOf(osd)));
    out.list(slots, (o, osd) -> o.u32(osd.weight()));
    writeAddresses();
    writeTemporarySets();
    boolean hasAffinities = slots.stream().anyMatch(osd -> osd.primaryAffinity() != Weights.ONE);
    out.list(hasAffinities ? slots : List.<OsdInfo>of(), (o, osd) -> o.u32(osd.primaryAffinity()));
    out.sized(o -> CephCrushCodec.encode(o, map.crush(), slots.size()));
    out.map(
        map.policy().erasureProfiles(),
        Encoder::string,
        (o, profile) -> CephPoolCodec.encodeStrings(o, profile.settings()));
    writeHomes();
    // No pg_upmap_items; CRUSH version 1; no snapshots removed or purged in this epoch.
    out.u32(0).u32(1).u32(0).u32(0).time(map.modified()).time(map.modified());
  }

  private void writeTemporarySets() {
    Map<PgId, List<Integer>> sets = new TreeMap<>();
    Map<PgId, Integer> primaries = new TreeMap<>();
    for (Map.Entry<PgId, PgOverride> entry : map.overrides().entrySet()) {
      if (!entry.getValue().temp().isEmpty()) {
        sets.put(entry.getKey(), entry.getValue().temp());
      }
      if (entry.getValue().tempPrimary() != Placement.NO_PRIMARY) {
        primaries.put(entry.getKey(), entry.getValue().tempPrimary());
      }
    }
    BiConsumer<Encoder, PgId> key = (o, pg) -> pg.encode(o);
    out.map(sets, key, (o, osds) -> o.list(osds, Encoder::u32)).map(primaries, key, Encoder::u32);
  }

  private void writeHomes() {
    out.u32(map.pools().stream().mapToInt(Pool::pgCount).sum());
    for (Pool pool : map.pools()) {
      for (PgId pg : pool.pgs()) {
        pg.encode(out);
        out.list(map.homes(pg), Encoder::u32);
      }
    }
  }

  private void writeDaemonPart() {
    ClusterPolicy.FullRatios ratios = map.policy().fullRatios();
    writeAddresses();
    out.list(slots, StockMapEncoder::encodeHistory);
    out.map(map.blocklist(), (o, client) -> client.encode(o), Encoder::time);
    writeAddresses();
    out.u32(0).string("").list(slots, (o, osd) -> o.uuid(osd.uuid()));
    out.list(slots, (o, osd) -> o.versioned(3, 1, xinfo -> xinfo.zeros(XINFO_BYTES)));
    writeAddresses();
    for (double ratio : new double[] {ratios.nearFull(), ratios.full(), ratios.backfillFull()}) {
      out.u32(Float.floatToIntBits((float) ratio));
    }
    // No queue of removed snapshots, and no flags on buckets or device classes.
    out.u8(map.policy().minClientRelease()).u8(PACIFIC).u32(0).u32(0).u32(0);
  }

  private void writeAddresses() {
    out.list(slots, (o, osd) -> osd.address().encodeAsVector(o));
  }

  private static void encodeHistory(Encoder out, OsdInfo osd) {
    out.u8(1).u64(0).u32(osd.upFrom().value()).u32(osd.upThru().value());
    out.u32(osd.downAt().value()).u32(osd.lostAt().value());
  }

  private int stateOf(OsdInfo osd) {
    return map.osd(osd.id()).isPresent() ? EXISTS | (int) Flag.toBits(osd.flags()) : 0;
  }
}
