package io.lazuli.monitor;

import io.lazuli.crush.CrushEditor;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.live.ClusterStats;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.placement.Balancer;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.RandomMaps;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Times the map and placement code for a very large cluster; docs/scaling.md has the figures. */
public final class MapScaling {
  private static final int OSDS_PER_HOST = 20;
  private static final int HOSTS_PER_RACK = 20;
  private static final int PGS_PER_POOL = 62_500;
  private static final int PGS_PER_OSD = 100;

  private MapScaling() {}

  /** Takes the number of OSDs; there are 100 PGs of three copies for each. */
  public static void main(String[] args) {
    int osds = args.length > 0 ? Integer.parseInt(args[0]) : 10_000;
    OsdMap map = timed("build the map", () -> cluster(osds));
    timed("place every PG", () -> placeAll(map));
    OsdMapIncrement failure = map.edit().markDown(1).increment(Instant.EPOCH);
    OsdMap next = timed("apply an increment", () -> map.apply(failure));
    timed("place every PG after an OSD went down", () -> placeAll(next));
    ByteString whole = timed("encode the map", () -> OsdMapCodec.toBytes(map));
    timed("decode the map", () -> OsdMapCodec.mapOf(whole));
    int stockBytes = timed("encode the stock map", () -> StockMapEncoder.encode(next)).length();
    System.out.printf(
        "bytes: map %d, increment %d, increment with CRUSH %d, stock map %d%n",
        whole.length(),
        OsdMapCodec.toBytes(failure).length(),
        OsdMapCodec.toBytes(map.edit().addOsd(osds, "host0").increment(Instant.EPOCH)).length(),
        stockBytes);

    ClusterStats stats = LiveState.blank(System::nanoTime).stats();
    timed("take one report from every OSD", () -> reportAll(map, stats));
    timed("count all PGs for status and health", () -> stats.census(map));
    System.gc();
    System.out.printf(
        "heap: %d MiB with the statistics of %d PGs%n",
        (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) >> 20,
        stats.census(map).pgs().size());

    Balancer balancer = timed("load the balancer", () -> new Balancer(map));
    double before = balancer.worstDeviation();
    int moves =
        timed("one round of the balancer", () -> balancer.balance(map.pools(), 10_000, map.edit()));
    System.out.printf("%d moves; the worst OSD was %.0f PGs from its share%n", moves, before);
  }

  private static OsdMap cluster(int osds) {
    CrushMap initial = CrushMap.initial();
    CrushEditor crush = initial.edit();
    OsdMapEditor map = OsdMap.empty(new UUID(0, 1)).edit();
    for (int osd = 0; osd < osds; osd++) {
      int rack =
          crush.ensureBucket(
              "rack" + osd / OSDS_PER_HOST / HOSTS_PER_RACK,
              initial.typeNamed("rack").orElseThrow());
      int host = crush.ensureBucket("host" + osd / OSDS_PER_HOST, CrushMap.HOST_TYPE);
      crush
          .moveBucket(rack, CrushMap.DEFAULT_ROOT)
          .moveBucket(host, rack)
          .placeDevice(osd, Weights.of(18), host);
      map.putOsd(OsdInfo.unbooted(osd, new UUID(1, osd)))
          .markIn(osd)
          .markUp(osd, RandomMaps.address(osd));
    }
    map.crush(
        crush
            .putRule(
                Rule.replicated(
                    0, "hosts", new Rule.Take(CrushMap.DEFAULT_ROOT, ""), CrushMap.HOST_TYPE))
            .build());
    for (int left = osds * PGS_PER_OSD; left > 0; left -= PGS_PER_POOL) {
      map.putPool(
          Pool.replicated(map.nextPoolId(), "pool" + left, 3, Math.min(left, PGS_PER_POOL))
              .build());
    }
    return map.build();
  }

  private static long placeAll(OsdMap map) {
    return map.pools().stream()
        .flatMap(pool -> pool.pgs().stream())
        .mapToLong(pg -> map.placement(pg).primary())
        .sum();
  }

  private static int reportAll(OsdMap map, ClusterStats stats) {
    Set<PgState> clean = Set.of(PgState.ACTIVE, PgState.CLEAN);
    Map<Integer, List<PgId>> led =
        map.pools().stream()
            .flatMap(pool -> pool.pgs().stream())
            .collect(Collectors.groupingBy(pg -> map.placement(pg).primary()));
    led.forEach(
        (osd, ids) -> {
          List<PgStats> pgs = new ArrayList<>();
          for (PgId pg : ids) {
            List<Integer> up = map.placement(pg).up();
            pgs.add(
                new PgStats(
                    pg,
                    map.epoch(),
                    clean,
                    up,
                    up,
                    List.of(),
                    map.epoch(),
                    PgStats.Log.EMPTY,
                    PgCounters.ZERO,
                    PgStats.Scrub.NEVER));
          }
          byte[] sent =
              Encoder.toBytes(
                  new OsdReport(osd, map.epoch(), map.epoch(), 1, true, OsdStats.NONE, pgs)
                      ::encodeFront);
          stats.accept(
              OsdReport.TYPE.decode(1, 0, Unpooled.wrappedBuffer(sent), Unpooled.EMPTY_BUFFER),
              map);
        });
    return led.size();
  }

  private static <T> T timed(String what, Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    System.out.printf("%-42s %9.1f ms%n", what, (System.nanoTime() - start) / 1e6);
    return result;
  }
}
