package io.lazuli.s3.upkeep;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.data.Loose;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.store.UploadTable;
import java.time.Duration;
import java.util.function.Consumer;

/** Frees the blobs that nothing refers to, and what deleted buckets have left. */
public final class Collector {
  private final Store store;

  public Collector(Store store) {
    this.store = store;
  }

  /** One pass. It costs one read for each shard that has nothing to collect. */
  public void run() {
    store
        .buckets()
        .all()
        .forEach(
            bucket ->
                Upkeep.attempt(
                    "collecting in " + bucket.name(), () -> collect(store.indexes().of(bucket))));
    for (String id : store.buckets().orphans()) {
      Upkeep.attempt("dismantling the index " + id, () -> dismantle(id));
    }
  }

  private void dismantle(String id) {
    Index index = store.indexes().ofOrphan(id);
    if (index.totals().rows() > 0) {
      for (ShardState shard : index.shards()) {
        forEach(
            index,
            shard.shape(),
            Table.UPLOADS,
            Duration.ZERO,
            upload -> UploadTable.abort(index, upload.key().name(), upload.key().suffix().text()));
      }
      collect(index);
    }
    if (index.totals().rows() == 0) {
      index.destroy();
      store.buckets().forgetOrphan(id);
    }
  }

  private void collect(Index index) {
    for (ShardState shard : index.shards()) {
      if (shard.totals().chores() > 0) {
        forEach(index, shard.shape(), Table.PINS, store.grace(), pin -> removePin(index, pin));
        forEach(index, shard.shape(), Table.LOOSE, store.grace(), loose -> free(index, loose));
      }
    }
  }

  /** A reader that is still alive writes its pin again, so this may race with a renewal. */
  private static void removePin(Index index, Entry pin) {
    index.commitEvenIfFull(
        new Commit(pin.key().name()).expectUnchanged(pin.key(), pin.row()).remove(pin.key()));
  }

  private void free(Index index, Entry entry) {
    ByteString name = entry.key().name();
    Loose loose = Loose.of(entry.row());
    if (loose.blobs().isEmpty()) {
      UploadTable.sweepParts(index, name, entry.key().suffix().text());
      return;
    }
    if (index.scan(Scan.under(loose.pins(name)).limitedTo(1)).hasNext()) {
      return;
    }
    Row row = entry.row();
    if (loose.isLeased()) {
      row = Row.of(0, row.payload());
      if (!index.commitEvenIfFull(
          new Commit(name).expectUnchanged(entry.key(), entry.row()).put(entry.key(), row))) {
        return;
      }
    }
    loose.blobs().forEach(store.data()::remove);
    index.commitEvenIfFull(new Commit(name).expectUnchanged(entry.key(), row).remove(entry.key()));
  }

  /** Passes on a shard's rows of a table that have reached an age, by the OSD's clock. */
  private void forEach(
      Index index, Shape shard, Table table, Duration age, Consumer<Entry> action) {
    Scan scan = Scan.ofPrefix(table, ByteString.EMPTY);
    for (RowKey from = RowKey.of(table, shard.low()); from != null && shard.covers(from.name()); ) {
      Scan.Page page = index.page(scan.startingAt(from));
      store.inParallel(
          page.entries().stream()
              .filter(entry -> page.nowMillis() - entry.row().writtenMillis() >= age.toMillis())
              .toList(),
          entry -> {
            // One row that keeps failing must not hold up those behind it.
            Upkeep.attempt("a chore in " + table, () -> action.accept(entry));
            return entry;
          });
      from = page.next();
    }
  }
}
