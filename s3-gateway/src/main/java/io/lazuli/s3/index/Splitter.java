package io.lazuli.s3.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Split;
import io.lazuli.protocol.index.Table;
import io.lazuli.protocol.index.Totals;
import io.lazuli.rados.Operation;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.RadosException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Moves the upper quarter of a shard to a new one while writers go on.
 *
 * <p>The shard notes which of those rows change. One gateway copies them all, then those noted,
 * until few are left, and then cuts the shard. From the cut on the rows stand still, so anybody who
 * needs them copies the last few and lets the new shard serve.
 */
final class Splitter {
  /** A split that has copied for this long is taken to have lost its gateway. */
  private static final Duration TIME_TO_COPY = Duration.ofMinutes(1);

  private static final int MAX_ROUNDS = 4;
  private static final int FEW_ROWS = 32;

  private final Routes routes;

  Splitter(Routes routes) {
    this.routes = routes;
  }

  /** Splits a crowded shard, and tells whether it could: the rows of one name stay together. */
  boolean split(Shard shard) {
    ShardState state = shard.state();
    if (!state.isCrowded()) {
      return true;
    }
    ByteString at = state.shape().seal() == 0 ? splitPoint(shard, state) : null;
    if (at == null) {
      return false;
    }
    Split split =
        new Split(at, Row.newToken() | 1, Split.Phase.COPYING, 0, System.currentTimeMillis());
    if (shard.reshape(state.shape(), state.shape().with(split))) {
      try {
        shard.sibling(split.child()).create(state.shape().upperPart(split), state.splitRows());
        copyAndCut(shard, state.shape(), split);
      } finally {
        conclude(shard, split.child());
      }
    }
    return true;
  }

  /** Finishes a split that has been cut, and clears away one that is dead. Gives the new state. */
  ShardState settle(Shard shard) {
    return settle(
        shard,
        split -> System.currentTimeMillis() - split.startedMillis() > TIME_TO_COPY.toMillis());
  }

  ShardState settle(Shard shard, Predicate<Split> isDead) {
    while (true) {
      ShardState state = shard.state();
      Shape shape = state.shape();
      Split split = shape.split();
      if (split == null || (split.phase() == Split.Phase.COPYING && !isDead.test(split))) {
        return state;
      }
      switch (split.phase()) {
        case COPYING -> shard.reshape(shape, shape.with(split.in(Split.Phase.ABANDONED)));
        case CUT -> finish(shard, shape, split);
        case ABANDONED -> {
          shard.sibling(split.child()).remove();
          shard.reshape(shape, shape.with(null), Totals.ZERO, withoutNotes());
        }
      }
    }
  }

  /**
   * The upper quartile of the names that have versions or uploads. Small objects move with their
   * rows, and the median would copy three times as many under rising keys. Under scattered keys it
   * would also make shards of one size, which all split at the same moment.
   */
  private static @Nullable ByteString splitPoint(Shard shard, ShardState state) {
    Set<ByteString> names = new TreeSet<>();
    for (Table table : List.of(Table.VERSIONS, Table.UPLOADS)) {
      Scan scan = Scan.ofPrefix(table, ByteString.EMPTY);
      RowKey from = RowKey.of(table, state.shape().low());
      while (from != null && state.shape().covers(from.name())) {
        Scan.Page page = shard.scan(scan.startingAt(from));
        page.entries().forEach(entry -> names.add(entry.key().name()));
        RowKey next = page.next();
        from = next != null && names.contains(next.name()) ? next.afterName() : next;
      }
    }
    return names.size() < 2 ? null : List.copyOf(names).get(names.size() * 3 / 4);
  }

  /** Cuts only if every copy has been acknowledged, so that none of them can land late. */
  private static void copyAndCut(Shard shard, Shape whole, Split first) {
    Shard child = shard.sibling(first.child());
    for (Table table : Table.values()) {
      shard.forEachPage(
          new byte[] {table.code()}, RowKey.of(table, first.at()).storedNamePrefix(), child::load);
    }
    Split split = first;
    for (int copied = Integer.MAX_VALUE; copied > FEW_ROWS && split.round() < MAX_ROUNDS; ) {
      if (!shard.reshape(whole.with(split), whole.with(split.nextRound()))) {
        return;
      }
      copied = copyNoted(shard, split);
      split = split.nextRound();
    }
    shard.reshape(whole.with(split), whole.lowerPart(split));
  }

  private static int copyNoted(Shard shard, Split split) {
    byte[] prefix = split.note(new byte[0]);
    AtomicInteger copied = new AtomicInteger();
    shard.forEachPage(
        prefix,
        prefix,
        notes -> {
          Map<Bytes, Bytes> rows = new TreeMap<>();
          for (Bytes note : notes.keySet()) {
            rows.put(
                Bytes.wrap(Arrays.copyOfRange(note.toArray(), prefix.length, note.length())),
                Bytes.EMPTY);
          }
          rows.putAll(shard.getStored(List.copyOf(rows.keySet())));
          shard.sibling(split.child()).load(rows);
          copied.addAndGet(rows.size());
        });
    return copied.get();
  }

  /** Ends this gateway's own split, one way or the other. */
  private void conclude(Shard shard, long childId) {
    settle(shard, split -> split.child() == childId);
    Shard child = shard.sibling(childId);
    ShardState left = child.stateIfExists();
    if (left != null && !left.shape().isActive()) {
      // Somebody gave the split up before the child had been created.
      child.remove();
    }
  }

  private void finish(Shard shard, Shape shape, Split split) {
    Totals handedOver = activateChild(shard, split);
    routes.publish(split.at(), split.child());
    Operation purge = withoutNotes();
    for (Table table : Table.values()) {
      purge.removeOmapRange(
          Bytes.wrap(RowKey.of(table, split.at()).storedNamePrefix()), endOf(table.code()));
    }
    shard.reshape(shape, shape.with(null), handedOver, purge);
  }

  private static Totals activateChild(Shard shard, Split split) {
    Shard child = shard.sibling(split.child());
    try {
      if (!child.state().shape().isActive()) {
        copyNoted(shard, split);
      }
    } catch (RadosException.Busy activeMeanwhile) {
      // Another gateway has finished, and the child refuses copies from now on.
    }
    while (true) {
      ShardState state = child.state();
      Totals inherited = state.shape().inherited();
      if (inherited != null) {
        return inherited;
      }
      child.reshape(state.shape(), state.shape().activeWith(state.totals()));
    }
  }

  private static Operation withoutNotes() {
    return Shard.housekeeping().removeOmapRange(Bytes.wrap(Split.notes()), endOf(Split.notes()[0]));
  }

  private static Bytes endOf(byte firstByte) {
    return Bytes.wrap(new byte[] {(byte) (firstByte + 1)});
  }
}
