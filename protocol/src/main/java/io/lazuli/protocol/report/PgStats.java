package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/**
 * What a primary reports of one PG.
 *
 * @param epoch the newest map that the PG has acted on; the monitors keep the newest report
 * @param blockedBy the OSDs that peering or recovery waits for
 * @param lastEpochClean the monitors keep every map from the lowest of these on; a clean PG reports
 *     its current epoch
 */
public record PgStats(
    PgId pg,
    Epoch epoch,
    Set<PgState> state,
    List<Integer> up,
    List<Integer> acting,
    List<Integer> blockedBy,
    Epoch lastEpochClean,
    Log log,
    PgCounters counters,
    Scrub scrub) {
  private static final int VERSION = 1;

  /** The newest version in a PG's log, and how many entries the log has. */
  public record Log(Epoch epoch, long version, long size) {
    public static final Log EMPTY = new Log(Epoch.ZERO, 0, 0);
  }

  /**
   * When a PG was last scrubbed, and what could not be repaired.
   *
   * @param damagedObjects printable names for the health report; only the first few are sent
   */
  public record Scrub(Instant last, Instant lastDeep, List<String> damagedObjects) {
    public static final int MAX_NAMES = 16;
    public static final Scrub NEVER = new Scrub(Instant.EPOCH, Instant.EPOCH, List.of());

    public Scrub {
      damagedObjects = damagedObjects.stream().limit(MAX_NAMES).toList();
    }
  }

  public PgStats {
    state = Flag.copyOf(state);
    up = List.copyOf(up);
    acting = List.copyOf(acting);
    blockedBy = List.copyOf(blockedBy);
  }

  public boolean is(PgState wanted) {
    return state.contains(wanted);
  }

  public PgStats withState(Set<PgState> changed) {
    return new PgStats(
        pg, epoch, changed, up, acting, blockedBy, lastEpochClean, log, counters, scrub);
  }

  public PgStats withScrub(Scrub changed) {
    return new PgStats(
        pg, epoch, state, up, acting, blockedBy, lastEpochClean, log, counters, changed);
  }

  public PgStats withCounters(PgCounters changed) {
    return new PgStats(
        pg, epoch, state, up, acting, blockedBy, lastEpochClean, log, changed, scrub);
  }

  void encode(Encoder out) {
    int mark = out.begin(VERSION, VERSION);
    pg.encode(out);
    out.u32(epoch.value()).u64(Flag.toBits(state));
    out.list(up, Encoder::u32).list(acting, Encoder::u32).list(blockedBy, Encoder::u32);
    out.u32(lastEpochClean.value()).u32(log.epoch.value()).u64(log.version).u64(log.size);
    counters.encode(out);
    out.time(scrub.last).time(scrub.lastDeep).list(scrub.damagedObjects, Encoder::string).end(mark);
  }

  static PgStats decode(Decoder outer) {
    return outer.versioned(
        "PG statistics",
        VERSION,
        (in, version) ->
            new PgStats(
                PgId.decode(in),
                Epoch.decode(in),
                Flag.fromBits(PgState.class, in.u64()),
                in.list(Decoder::u32),
                in.list(Decoder::u32),
                in.list(Decoder::u32),
                Epoch.decode(in),
                new Log(Epoch.decode(in), in.u64(), in.u64()),
                PgCounters.decode(in),
                new Scrub(in.time(), in.time(), in.list(Decoder::string))));
  }
}
