package io.lazuli.osd.recovery;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.StoreReads;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.PushResult;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.netty.buffer.Unpooled;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Serves a primary's reads of this copy and stores what it pushes, be it here or elsewhere. */
public final class CopyAccess {
  private static final int MAX_OMAP_ENTRIES = 8192;

  private final PgInterval pg;
  private final StoredObjects objects;
  private boolean hasStaged;

  public CopyAccess(PgInterval pg) {
    this.pg = pg;
    this.objects = pg.copy().objects();
  }

  /** Removes the pieces of objects that were left unfinished. */
  public static void dropStaged(PgCopy copy) {
    Transaction transaction = new Transaction();
    if (copy.objects().removeSome(transaction, ObjectId.Kind.TEMPORARY, Integer.MAX_VALUE)) {
      copy.submit(transaction);
    }
  }

  /** Reads at once, and later hands the answer over unless the interval has ended. */
  public void read(ShardQuery query, Consumer<ShardData> done) {
    ObjectId object = objects.local(query.head()).withSnapshot(query.snapshot());
    ShardData found = readMetadata(query, object);
    if (found.status() != ShardData.Status.FOUND || query.length() == 0) {
      pg.later(() -> done.accept(found));
      return;
    }
    StoreReads.whenDone(
        pg.store().readSparse(object, query.offset(), query.length()),
        pg.shard().host().executor(),
        data -> {
          if (pg.isOver()) {
            data.data().release();
          } else {
            done.accept(found.with(data));
          }
        },
        reason -> pg.guard(() -> done.accept(failure(reason, found.version()))).run());
  }

  /** Takes a piece over, and later tells what became of it unless the interval has ended. */
  public void store(
      ObjectId head, Transaction piece, @Nullable Finish finish, Consumer<PushResult> done) {
    if (!Finish.REMOVAL.equals(finish) && isTooFull()) {
      piece.close();
      pg.later(() -> done.accept(PushResult.NO_SPACE));
      return;
    }
    Runnable durable = pg.guard(() -> done.accept(PushResult.DURABLE));
    try (piece) {
      if (finish == null) {
        hasStaged = true;
        pg.copy().submit(piece, durable);
      } else {
        putInPlace(piece, head, finish);
        pg.copy().recover(head, piece, durable);
      }
    } catch (StoreException e) {
      PushResult result = refusal(e);
      pg.later(() -> done.accept(result));
    }
  }

  /** The interval is ending. */
  public void close() {
    if (hasStaged) {
      dropStaged(pg.copy());
    }
  }

  /** An acting copy may use the store's last margin, since clients wait for it. */
  private boolean isTooFull() {
    return !pg.mapping().acting().contains(pg.self()) && pg.shard().isTooFullForBackfill();
  }

  private void putInPlace(Transaction piece, ObjectId head, Finish finish) {
    // Only a shard can have something of an object without its head: a kept generation.
    if (pg.rollback() != null || !objects.version(head).isZero()) {
      Set<Long> kept = new HashSet<>(finish.kept());
      for (ObjectId old : objects.family(head)) {
        if (old.generation() != ObjectId.CURRENT || !kept.contains(old.snapshot())) {
          piece.remove(old);
        }
      }
    }
    for (long snapshot : finish.staged()) {
      ObjectId target = objects.local(head).withSnapshot(snapshot);
      piece.rename(target.withKind(ObjectId.Kind.TEMPORARY), target);
    }
  }

  private ShardData readMetadata(ShardQuery query, ObjectId object) {
    Version version = objects.version(query.head());
    try {
      ObjectStat stat = pg.store().stat(object);
      if (stat == null) {
        return ShardData.failed(ShardData.Status.ABSENT, version);
      }
      return new ShardData(
          ShardData.Status.FOUND,
          version,
          pg.copy().missing().get(query.head()),
          query.withStat() ? stat : null,
          query.withClones() && hasClones(stat) ? objects.clones(query.head()) : Map.of(),
          query.omapFrom() == null ? null : readOmap(object, query.omapFrom()),
          List.of(),
          Unpooled.EMPTY_BUFFER);
    } catch (StoreException e) {
      return failure(e.reason(), version);
    }
  }

  private static boolean hasClones(ObjectStat head) {
    return !ObjectState.of(head).snapSet().clones().isEmpty();
  }

  private ShardData.OmapPage readOmap(ObjectId object, Bytes from) {
    int maxBytes = pg.settings().pieceBytes();
    NavigableMap<Bytes, Bytes> entries =
        pg.store().omapRange(object, from, null, MAX_OMAP_ENTRIES, maxBytes);
    boolean more =
        !entries.isEmpty()
            && !pg.store().omapRange(object, entries.lastKey().successor(), null, 1, 1).isEmpty();
    Bytes header = from.isEmpty() ? pg.store().omapHeader(object) : Bytes.EMPTY;
    return new ShardData.OmapPage(header, entries, more);
  }

  private static ShardData failure(StoreException.Reason reason, Version version) {
    boolean damaged = reason == StoreException.Reason.DAMAGED;
    return ShardData.failed(damaged ? ShardData.Status.DAMAGED : ShardData.Status.ABSENT, version);
  }

  private static PushResult refusal(StoreException e) {
    return switch (e.reason()) {
      case NO_SPACE -> PushResult.NO_SPACE;
      case DAMAGED, NOT_FOUND -> PushResult.DAMAGED;
      default -> throw e;
    };
  }
}
