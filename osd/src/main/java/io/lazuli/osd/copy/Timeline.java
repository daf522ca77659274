package io.lazuli.osd.copy;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import java.util.ArrayList;
import java.util.List;

/**
 * A PG's intervals up to one epoch. It follows from the maps alone, so all copies agree on it, and
 * a copy that stored an older one catches up by reading the maps since.
 *
 * @param epoch the last map taken into account
 * @param intervalSince the first epoch of the current interval
 * @param primarySince since when the primary has been the same; clients resend what is older
 * @param mayHaveServed whether the current interval could have acknowledged a write so far
 * @param past the earlier intervals that could, oldest first
 */
public record Timeline(
    Epoch epoch,
    Mapping mapping,
    Epoch intervalSince,
    Epoch primarySince,
    boolean mayHaveServed,
    List<PastInterval> past) {

  /**
   * Starts at the pool's first map, or else at the oldest one that the monitors kept. They keep all
   * maps since each PG was last clean, so nothing earlier matters; but the interval in progress may
   * have served before that map.
   */
  public static Timeline startingAt(OsdMap map, Pool pool, int seed) {
    Mapping mapping = Mapping.of(map, pool, seed);
    boolean beganEarlier = pool.createdIn().isBefore(map.epoch()) && mapping.canServe();
    boolean served = beganEarlier || mayServe(map, mapping, map.epoch());
    return new Timeline(map.epoch(), mapping, map.epoch(), map.epoch(), served, List.of());
  }

  public static Timeline decode(Decoder in) {
    return new Timeline(
        Fields.epoch(in),
        Mapping.decode(in),
        Fields.epoch(in),
        Fields.epoch(in),
        Fields.flag(in),
        Fields.list(in, PastInterval::decode));
  }

  public void encode(Encoder out) {
    Fields.put(out, epoch);
    mapping.encode(out);
    Fields.put(out, intervalSince);
    Fields.put(out, primarySince);
    Fields.put(out, mayHaveServed);
    Fields.put(out, past, PastInterval::encode);
  }

  /** Takes in a later map. After a gap in the maps it starts afresh. */
  public Timeline advance(OsdMap map, Pool pool, int seed) {
    Epoch now = map.epoch();
    if (!now.equals(epoch.next())) {
      return startingAt(map, pool, seed);
    }
    Mapping next = Mapping.of(map, pool, seed);
    if (next.equals(mapping)) {
      boolean served = mayHaveServed || mayServe(map, mapping, intervalSince);
      return new Timeline(now, mapping, intervalSince, primarySince, served, past);
    }
    List<PastInterval> longer = new ArrayList<>(past);
    if (mayHaveServed) {
      longer.add(new PastInterval(intervalSince, epoch, mapping.acting()));
    }
    Epoch primary = next.primaryOsd() == mapping.primaryOsd() ? primarySince : now;
    return new Timeline(now, next, now, primary, mayServe(map, next, now), List.copyOf(longer));
  }

  /** Without the intervals whose writes a later, fully activated one has taken over. */
  public Timeline since(Epoch lastStarted) {
    List<PastInterval> relevant =
        past.stream().filter(interval -> interval.last().isAtLeast(lastStarted)).toList();
    return new Timeline(epoch, mapping, intervalSince, primarySince, mayHaveServed, relevant);
  }

  /** A primary serves only once the map records that it was alive during its interval. */
  private static boolean mayServe(OsdMap map, Mapping mapping, Epoch since) {
    Member primary = mapping.primary();
    return primary != null
        && mapping.canServe()
        && map.osd(primary.osd()).filter(osd -> osd.upThru().isAtLeast(since)).isPresent();
  }
}
