package io.lazuli.rados.internal;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.rados.admin.ScrubReport;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.dispatch.RequestDispatcher;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.internal.step.ScrubSteps;
import io.lazuli.rados.internal.step.ScrubSteps.Page;
import io.lazuli.rados.internal.step.ScrubSteps.Subject;
import io.lazuli.rados.internal.step.Step;
import io.lazuli.rados.listing.Cursor;
import io.lazuli.rados.listing.ObjectRange;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/** Questions about one placement group. */
public final class PgService {
  private final RequestDispatcher dispatcher;
  private final PoolService pools;
  private final Duration timeout;

  PgService(RequestDispatcher dispatcher, PoolService pools, Duration timeout) {
    this.dispatcher = dispatcher;
    this.pools = pools;
    this.timeout = timeout;
  }

  /** A group's hashes share their low bits, so in listing order they are one range. */
  public CompletableFuture<ObjectRange> range(String id) {
    PgId pg = PgId.parse(id);
    return pools
        .latest()
        .thenApply(
            map -> {
              long start = Integer.toUnsignedLong(Integer.reverse(pg.seed()));
              long width = 1L << (Integer.SIZE - pg.splitBits(poolOf(map, pg).pgCount()));
              return new ObjectRange(Cursor.at(start), start + width);
            });
  }

  public CompletableFuture<ScrubReport> scrubReport(String id) {
    PgId pg = PgId.parse(id);
    return pools
        .latest()
        .thenCompose(map -> scrubReport(Scope.of(pg.pool(), poolOf(map, pg).name(), timeout), pg));
  }

  static RadosException noSuchGroup(PgId pg) {
    return RadosException.of(Errno.ENOENT, "PG " + pg + " does not exist");
  }

  private static Pool poolOf(OsdMap map, PgId pg) {
    return map.pool(pg.pool()).filter(pool -> pool.contains(pg)).orElseThrow(() -> noSuchGroup(pg));
  }

  private CompletableFuture<ScrubReport> scrubReport(Scope scope, PgId pg) {
    var objects =
        new Findings<>(
            scope, pg, ScrubSteps::objects, found -> new Subject(found.object(), found.snapshot()));
    var sets =
        new Findings<>(
            scope,
            pg,
            ScrubSteps::snapshotSets,
            found -> new Subject(found.object(), found.snapshot()));
    return objects
        .fetch(Subject.BEFORE_ALL)
        .thenCombine(
            sets.fetch(Subject.BEFORE_ALL),
            (first, second) -> new ScrubReport(first.epoch(), first.findings(), second.findings()))
        .exceptionally(
            failure -> {
              throw RadosException.is(failure, Errno.ENOENT)
                  ? RadosException.of(Errno.ENOENT, "PG " + pg + " has no scrub report")
                  : new CompletionException(RadosException.unwrap(failure));
            });
  }

  /** Gathers the pages of one list of findings. */
  private final class Findings<T> {
    private final Scope scope;
    private final PgId pg;
    private final Function<Subject, Step<Page<T>>> pageAfter;
    private final Function<T, Subject> subjectOf;
    private final List<T> all = new ArrayList<>();

    Findings(
        Scope scope,
        PgId pg,
        Function<Subject, Step<Page<T>>> pageAfter,
        Function<T, Subject> subjectOf) {
      this.scope = scope;
      this.pg = pg;
      this.pageAfter = pageAfter;
      this.subjectOf = subjectOf;
    }

    CompletableFuture<Page<T>> fetch(Subject after) {
      Step<Page<T>> step = pageAfter.apply(after);
      return dispatcher
          .submit(Request.forPg(scope, pg.seed(), step))
          .thenCompose(
              version -> {
                Page<T> page = step.value();
                all.addAll(page.findings());
                return page.findings().size() < ScrubSteps.PAGE_SIZE
                    ? CompletableFuture.completedFuture(new Page<>(page.epoch(), List.copyOf(all)))
                    : fetch(subjectOf.apply(all.get(all.size() - 1)));
              });
    }
  }
}
