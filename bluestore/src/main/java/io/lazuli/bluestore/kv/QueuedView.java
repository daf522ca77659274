package io.lazuli.bluestore.kv;

import io.lazuli.bluestore.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The database as it will be once the queued batches have committed.
 *
 * <p>Queued batches are not indexed: a write pays nothing for this view, and a read walks the
 * queue, which is short. A read looks at the queue first and at the database second, so a batch
 * that commits in between is seen twice, which changes nothing, and never missed.
 */
public final class QueuedView {
  private final Database database;
  private final BatchChain queued = new BatchChain();

  public QueuedView(Database database) {
    this.database = database;
  }

  /** Makes a batch visible. Callers hold the commit queue's lock, which fixes the order. */
  public void queue(Batch batch) {
    queued.add(batch);
  }

  /** Forgets the oldest batch, which is in the database now. For the commit thread only. */
  public void committed() {
    queued.removeOldest();
  }

  public @Nullable Bytes get(Column column, Bytes key) {
    Overlay overlay = overlay(column, key, key.successor(), null);
    return overlay.hides(key) ? overlay.puts().get(key) : database.get(column, key);
  }

  /**
   * Visits the entries from {@code from} up to but not including {@code to}, in order.
   *
   * @param unqueued the batch of a transaction being prepared, which counts as the newest
   */
  public void scan(
      Column column, Bytes from, Bytes to, @Nullable Batch unqueued, Database.Visitor visitor) {
    if (from.compareTo(to) >= 0) {
      return;
    }
    Overlay overlay = overlay(column, from, to, unqueued);
    Merge merge = new Merge(overlay, visitor);
    Bytes start = overlay.skipDeletedRanges(from);
    if (start.compareTo(to) < 0) {
      database.scan(column, start, to, merge);
    }
    merge.visitPutsBefore(to);
  }

  private Overlay overlay(Column column, Bytes from, Bytes to, @Nullable Batch unqueued) {
    Overlay overlay = queued.gather(() -> new Overlay(column, from, to), Overlay::add);
    if (unqueued != null) {
      overlay.add(unqueued);
    }
    return overlay;
  }

  /** What the queued batches say about one range of one column. */
  private static final class Overlay {
    private final Column column;
    private final Bytes from;
    private final Bytes to;
    private final NavigableMap<Bytes, Mutation> latest = new TreeMap<>();
    private final List<Mutation> deletedRanges = new ArrayList<>();

    Overlay(Column column, Bytes from, Bytes to) {
      this.column = column;
      this.from = from;
      this.to = to;
    }

    void add(Batch batch) {
      for (Mutation next : batch.mutations()) {
        if (next.column() != column || next.key().compareTo(to) >= 0) {
          continue;
        }
        if (next.type() == Mutation.Type.DELETE_RANGE) {
          latest.subMap(next.key(), next.value()).clear();
          deletedRanges.add(next);
        } else if (next.key().compareTo(from) >= 0) {
          latest.put(next.key(), next);
        }
      }
    }

    /** Tells whether the database's value for a key is out of date. */
    boolean hides(Bytes key) {
      return latest.containsKey(key) || !skipDeletedRanges(key).equals(key);
    }

    Bytes skipDeletedRanges(Bytes key) {
      Bytes position = key;
      for (Mutation range : deletedRanges) {
        if (range.key().compareTo(position) <= 0 && position.compareTo(range.value()) < 0) {
          position = range.value();
        }
      }
      return position;
    }

    NavigableMap<Bytes, Bytes> puts() {
      NavigableMap<Bytes, Bytes> puts = new TreeMap<>();
      for (Mutation next : latest.values()) {
        if (next.type() == Mutation.Type.PUT) {
          puts.put(next.key(), next.value());
        }
      }
      return puts;
    }
  }

  /** Slips the queued puts in among the database's entries. */
  private static final class Merge implements Database.Visitor {
    private final Overlay overlay;
    private final NavigableMap<Bytes, Bytes> puts;
    private final Database.Visitor visitor;
    private boolean wantsMore = true;

    Merge(Overlay overlay, Database.Visitor visitor) {
      this.overlay = overlay;
      this.puts = overlay.puts();
      this.visitor = visitor;
    }

    @Override
    public boolean visit(Bytes key, Bytes value) {
      visitPutsBefore(key);
      if (wantsMore && !overlay.hides(key)) {
        wantsMore = visitor.visit(key, value);
      }
      return wantsMore;
    }

    void visitPutsBefore(Bytes key) {
      while (wantsMore && !puts.isEmpty() && puts.firstKey().compareTo(key) < 0) {
        Map.Entry<Bytes, Bytes> put = puts.pollFirstEntry();
        wantsMore = visitor.visit(put.getKey(), put.getValue());
      }
    }
  }
}
