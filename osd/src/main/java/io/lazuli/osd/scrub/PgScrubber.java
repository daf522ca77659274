package io.lazuli.osd.scrub;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One copy's part in scrubs: every member scans when asked, and the primary starts the runs. */
final class PgScrubber implements Scrubber {
  private final Scrubs scrubs;
  private final ScrubHost pg;
  private final PgId id;
  private final Judge judge;
  private ScrubRecord record;
  private long chunksScanned;
  private @Nullable ChunkScanner scanner;
  private @Nullable ScrubRun run;

  PgScrubber(Scrubs scrubs, ScrubHost pg) {
    this.scrubs = scrubs;
    this.pg = pg;
    id = new PgId(pg.collection().pool(), pg.collection().seed());
    Pool pool = pg.map().pool(id.pool()).orElseThrow();
    judge = Judge.of(pool);
    record = inherit(pg.record(), pool.created());
  }

  PgId id() {
    return id;
  }

  ScrubRecord record() {
    return record;
  }

  @Override
  public void onMessage(Member from, ByteBuf bytes) {
    ScrubCodec.Message message = ScrubCodec.decodeMessage(bytes);
    if (message instanceof ScrubCodec.Scan scan) {
      scan(scan, scanned -> pg.send(from, ScrubCodec.encode(scanned)));
    } else if (message instanceof ScrubCodec.Scanned scanned && run != null) {
      run.onScanned(from, scanned);
    }
  }

  @Override
  public void tick() {
    if (run != null) {
      run.tick();
    } else {
      startIfDue();
    }
  }

  @Override
  public PgStats describe(PgStats stats) {
    Set<PgState> states = EnumSet.noneOf(PgState.class);
    states.addAll(stats.state());
    if (run != null) {
      states.add(PgState.SCRUBBING);
      if (run.depth().readsData()) {
        states.add(PgState.DEEP);
      }
      if (run.depth() == Depth.REPAIR) {
        states.add(PgState.REPAIR);
      }
    }
    if (record.errors() > 0) {
      states.add(PgState.INCONSISTENT);
    }
    List<String> names = record.findings().stream().map(Finding::name).toList();
    return stats
        .withState(states)
        .withCounters(stats.counters().with(PgCounters.Counter.SCRUB_ERRORS, record.errors()))
        .withScrub(new PgStats.Scrub(record.last(), record.lastDeep(), names));
  }

  @Override
  public void close() {
    if (scanner != null) {
      scanner.cancel();
    }
    if (run != null) {
      abandon();
    }
    scrubs.closed(this);
  }

  void startIfDue() {
    ScrubHost.Lead lead = requireNonNull(pg.lead());
    if (scrubs.isBusy() || !lead.isClean()) {
      return;
    }
    Depth ordered = scrubs.takeOrder(id);
    Depth depth =
        ordered != null
            ? ordered
            : scrubs.schedule().due(id, record, pg.map(), scrubs.host().wallClock());
    if (depth == null) {
      return;
    }
    // Only a deep scrub can tell whether earlier damage is gone.
    boolean deepens = depth == Depth.SHALLOW && record.errors() > 0;
    if (deepens && ordered == null && !ScrubSchedule.allows(Depth.DEEP, id, pg.map())) {
      return;
    }
    scrubs.setBusy(true);
    run = new ScrubRun(this, scrubs, pg, judge, deepens ? Depth.DEEP : depth, ordered != null);
    run.start();
  }

  /** Has every member, this one too, summarise a range. Returns the number of their answers. */
  long scanEverywhere(ScrubRange range, boolean deep) {
    ScrubCodec.Scan scan = new ScrubCodec.Scan(++chunksScanned, range, deep);
    for (Member member : pg.acting()) {
      if (!member.equals(pg.self())) {
        pg.send(member, ScrubCodec.encode(scan));
      }
    }
    scan(scan, scanned -> requireNonNull(run).onScanned(pg.self(), scanned));
    return scan.chunk();
  }

  /** Ends the run without a result. An operator's order is carried out later. */
  void abandon() {
    ScrubRun ended = endRun();
    if (ended.wasOrdered()) {
      scrubs.order(id, ended.depth());
    }
  }

  void finish(long repaired, long errors, List<Finding> findings) {
    ScrubRun ended = endRun();
    Instant now = scrubs.host().wallClock();
    Instant lastDeep = ended.depth().readsData() ? now : record.lastDeep();
    record = new ScrubRecord(now, lastDeep, errors, findings);
    requireNonNull(pg.lead()).record(ScrubCodec.encode(record));
    String what = id + " " + ended.depth().word();
    if (repaired + errors > 0) {
      scrubs.log(
          errors > 0 ? LogEntry.Level.ERROR : LogEntry.Level.WARN,
          "%s %d errors, %d fixed".formatted(what, repaired + errors, repaired));
    } else if (ended.wasOrdered()) {
      scrubs.log(LogEntry.Level.INFO, what + " ok");
    }
    scrubs.host().executor().execute(scrubs::startOrdered);
  }

  private ScrubRun endRun() {
    ScrubRun ended = requireNonNull(run);
    ended.cancel();
    run = null;
    scrubs.setBusy(false);
    return ended;
  }

  private void scan(ScrubCodec.Scan scan, Consumer<ScrubCodec.Scanned> answer) {
    if (scanner != null) {
      scanner.cancel();
    }
    scanner =
        new ChunkScanner(
            scrubs.host().store(),
            scrubs.host().executor(),
            judge,
            scan.deep(),
            objects -> {
              scanner = null;
              answer.accept(new ScrubCodec.Scanned(scan.chunk(), objects));
            });
    scanner.start(pg.collection(), scan.range());
  }

  /** After a split, the findings stay with the PG that has their objects. */
  private ScrubRecord inherit(Bytes stored, Instant poolCreated) {
    if (stored.isEmpty()) {
      return new ScrubRecord(poolCreated, poolCreated, 0, List.of());
    }
    ScrubRecord old = ScrubCodec.decodeRecord(stored);
    int shard = pg.collection().shard();
    List<Finding> ours =
        old.findings().stream()
            .filter(found -> pg.collection().contains(pg.bits(), found.head().withShard(shard)))
            .toList();
    long errors = old.errors() - (old.findings().size() - ours.size());
    return new ScrubRecord(old.last(), old.lastDeep(), errors, ours);
  }
}
