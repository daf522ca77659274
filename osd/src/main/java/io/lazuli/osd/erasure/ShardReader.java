package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads rows of shards: from a copy that has them if there is one, or else by decoding. */
final class ShardReader {
  /**
   * The head or clone to read.
   *
   * @param version of the head; a copy with any other is never used
   * @param size the logical size, from which each shard's follows
   */
  record Source(ObjectId head, long snapshot, Version version, long size) {}

  private record Piece(Range rows, ByteBuf data) {
    boolean covers(Range other) {
      return rows.offset() <= other.offset() && other.end() <= rows.end();
    }

    ByteBuf slice(Range part) {
      return data.slice(
          data.readerIndex() + (int) (part.offset() - rows.offset()), (int) part.length());
    }
  }

  private final BackendHost host;
  private final Layout layout;
  private final Set<Runnable> releaseAtClose = new LinkedHashSet<>();

  ShardReader(BackendHost host, Layout layout) {
    this.host = host;
    this.layout = layout;
  }

  Layout layout() {
    return layout;
  }

  /**
   * Calls one of the two later, unless the interval ends.
   *
   * @param wanted by shard; not empty, and within the shard's size
   * @param done is lent the rows
   */
  void read(
      Source source,
      Map<Integer, Range> wanted,
      Consumer<Map<Integer, ByteBuf>> done,
      Consumer<RecoveryResult> failed) {
    Gather gather = new Gather(source, wanted, done, failed);
    hold(gather.release);
    if (!gather.ask()) {
      host.later(gather::finish);
    }
  }

  /** Has buffers released if the interval ends before {@link #letGo}. */
  void hold(Runnable release) {
    releaseAtClose.add(release);
  }

  void letGo(Runnable release) {
    releaseAtClose.remove(release);
  }

  void close() {
    releaseAtClose.forEach(Runnable::run);
    releaseAtClose.clear();
  }

  /** One read, in rounds. Each round asks for all that it would take if nothing more failed. */
  private final class Gather {
    private final Source source;
    private final Map<Integer, Range> wanted;
    private final Consumer<Map<Integer, ByteBuf>> done;
    private final Consumer<RecoveryResult> failed;
    private final Map<Integer, Piece> pieces = new TreeMap<>();
    private final Runnable release = this::release;
    private final Set<Member> ruledOut = new HashSet<>();
    private final BitSet damaged = new BitSet();
    private List<Member> candidates;
    private boolean hasWidened;
    private Version newestOlder = Version.ZERO;
    private int outstanding;

    Gather(
        Source source,
        Map<Integer, Range> wanted,
        Consumer<Map<Integer, ByteBuf>> done,
        Consumer<RecoveryResult> failed) {
      this.source = source;
      this.wanted = wanted;
      this.done = done;
      this.failed = failed;
      this.candidates = host.holders(source.head);
    }

    /** Starts a round, and tells whether there was anything to ask for. */
    boolean ask() {
      Map<Integer, Range> plan = plan();
      if (plan == null && !hasWidened) {
        hasWidened = true;
        candidates = host.sources(source.head);
        plan = plan();
      }
      if (plan != null) {
        plan.forEach(this::askUnlessAtHand);
      }
      return outstanding > 0;
    }

    void finish() {
      letGo(release);
      Map<Integer, Range> plan = plan();
      if (plan == null) {
        failed.accept(failure());
      } else {
        Map<Integer, ByteBuf> decoded = decode(plan);
        Map<Integer, ByteBuf> rows = new TreeMap<>();
        wanted.forEach((shard, range) -> rows.put(shard, rowsOf(shard, range, decoded)));
        done.accept(rows);
        decoded.values().forEach(ByteBuf::release);
      }
      release();
    }

    /** The rows to have of each shard; null if too few shards are left. */
    private @Nullable Map<Integer, Range> plan() {
      Map<Integer, Range> plan = new TreeMap<>(wanted);
      plan.keySet().removeIf(shard -> candidateFor(shard) == null);
      Range lost = lostRows();
      if (lost == null) {
        return plan;
      }
      List<Integer> helpers = helpers(lost);
      if (helpers.size() < layout.dataShards()) {
        return null;
      }
      for (int shard : helpers) {
        Range rows = within(shard, lost);
        if (rows.length() > 0) {
          plan.merge(shard, rows, ShardReader::span);
        }
      }
      return plan;
    }

    /** The rows that span what is wanted of shards without a copy; null if all have one. */
    private @Nullable Range lostRows() {
      return wanted.entrySet().stream()
          .filter(entry -> candidateFor(entry.getKey()) == null)
          .map(Map.Entry::getValue)
          .reduce(ShardReader::span)
          .orElse(null);
    }

    /** Up to k shards to decode from. One that ends before the rows is known to be zeros there. */
    private List<Integer> helpers(Range lost) {
      return IntStream.range(0, layout.shards())
          .filter(shard -> within(shard, lost).length() == 0 || candidateFor(shard) != null)
          .boxed()
          .sorted(Comparator.comparing(shard -> within(shard, lost).length() > 0))
          .limit(layout.dataShards())
          .toList();
    }

    private Range within(int shard, Range rows) {
      long end = Math.min(rows.end(), layout.rowsBelow(shard, source.size));
      return new Range(rows.offset(), Math.max(0, end - rows.offset()));
    }

    private @Nullable Member candidateFor(int shard) {
      for (Member candidate : candidates) {
        if (candidate.shard() == shard && !ruledOut.contains(candidate)) {
          return candidate;
        }
      }
      return null;
    }

    private void askUnlessAtHand(int shard, Range rows) {
      Piece piece = pieces.get(shard);
      if (piece == null || !piece.covers(rows)) {
        Member from = requireNonNull(candidateFor(shard));
        outstanding++;
        host.read(
            from,
            ShardQuery.data(source.head, source.snapshot, rows.offset(), (int) rows.length()),
            answer -> onAnswer(from, rows, answer));
      }
    }

    private void onAnswer(Member from, Range rows, ShardData answer) {
      Missing missing = answer.missing();
      boolean isCurrent =
          answer.version().equals(source.version)
              || (missing != null
                  && missing.lack() == Missing.Lack.ATTRIBUTES
                  && missing.need().equals(source.version));
      if (isCurrent && answer.status() == ShardData.Status.FOUND) {
        Piece earlier = pieces.put(from.shard(), new Piece(rows, withHolesFilled(rows, answer)));
        if (earlier != null) {
          earlier.data.release();
        }
      } else {
        ruleOut(from, isCurrent, answer.version());
      }
      if (--outstanding == 0 && !ask()) {
        finish();
      }
    }

    private void ruleOut(Member from, boolean isCurrent, Version version) {
      ruledOut.add(from);
      if (isCurrent || version.equals(StoredObjects.UNREADABLE)) {
        damaged.set(from.shard());
        host.suspect(source.head, from);
      } else if (version.isBefore(source.version) && newestOlder.isBefore(version)) {
        newestOlder = version;
      }
    }

    private ByteBuf withHolesFilled(Range rows, ShardData answer) {
      if (answer.data().readableBytes() == rows.length()) {
        return answer.data().retain();
      }
      int length = (int) rows.length();
      ByteBuf filled = host.allocator().buffer(length).writeZero(length);
      int index = answer.data().readerIndex();
      for (Range range : answer.ranges()) {
        filled.setBytes(
            (int) (range.offset() - rows.offset()), answer.data(), index, (int) range.length());
        index += (int) range.length();
      }
      return filled;
    }

    private Map<Integer, ByteBuf> decode(Map<Integer, Range> plan) {
      Range lost = lostRows();
      if (lost == null) {
        return Map.of();
      }
      Map<Integer, ByteBuf> available = new TreeMap<>();
      for (int shard : helpers(lost)) {
        Range rows = within(shard, lost);
        available.put(
            shard,
            rows.length() == 0
                ? Unpooled.EMPTY_BUFFER
                : requireNonNull(pieces.get(shard)).slice(rows));
      }
      Set<Integer> absent = new TreeSet<>(wanted.keySet());
      absent.removeAll(plan.keySet());
      return layout.code().decode(available, absent, (int) lost.length(), host.allocator());
    }

    private ByteBuf rowsOf(int shard, Range range, Map<Integer, ByteBuf> decoded) {
      ByteBuf rebuilt = decoded.get(shard);
      Piece piece =
          rebuilt == null ? pieces.get(shard) : new Piece(requireNonNull(lostRows()), rebuilt);
      return requireNonNull(piece).slice(range);
    }

    private RecoveryResult failure() {
      List<Integer> sound = helpers(requireNonNull(lostRows()));
      long onlyDamaged = damaged.stream().filter(shard -> !sound.contains(shard)).count();
      boolean wouldSuffice = sound.size() + onlyDamaged >= layout.dataShards();
      return new RecoveryResult(
          wouldSuffice ? RecoveryResult.Status.SOURCES_DAMAGED : RecoveryResult.Status.UNFOUND,
          0,
          newestOlder);
    }

    private void release() {
      pieces.values().forEach(piece -> piece.data.release());
      pieces.clear();
    }
  }

  private static Range span(Range a, Range b) {
    long start = Math.min(a.offset(), b.offset());
    return new Range(start, Math.max(a.end(), b.end()) - start);
  }
}
