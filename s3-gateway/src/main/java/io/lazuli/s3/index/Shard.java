package io.lazuli.s3.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.IndexMethod;
import io.lazuli.protocol.index.Lookup;
import io.lazuli.protocol.index.Reshape;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Totals;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OmapPage;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The calls to one shard's RADOS object. They block, and pass on the class's errors. */
record Shard(Pool pool, String index, long id) {
  static final long ROOT = 0;

  private static final int PAGE_ROWS = 256;

  /** The row that lists 10,000 parts has nearly 2 MiB, and an OSD limits each request's bytes. */
  private static final int ROWS_PER_READ = 8;

  private static final int BYTES_PER_LOAD = 4 << 20;

  Shard sibling(long other) {
    return new Shard(pool, index, other);
  }

  ShardState state() {
    return ShardState.decode(read(IndexMethod.STATE, out -> {}));
  }

  /** Null if the shard is not there. */
  @Nullable ShardState stateIfExists() {
    try {
      return state();
    } catch (RadosException.NotFound absent) {
      return null;
    }
  }

  List<Entry> get(Lookup lookup) {
    return Entry.decodeAll(read(IndexMethod.GET, lookup::encode));
  }

  Scan.Page scan(Scan scan) {
    return Scan.Page.decode(read(IndexMethod.SCAN, scan::encode));
  }

  /** Tells whether the shard wants to be split. */
  boolean commit(Commit commit, OperationFlag whenFull) {
    Operation operation = new Operation().with(whenFull);
    Output<Bytes> crowded =
        operation.callWriteReturning(
            IndexMethod.CLASS_NAME, IndexMethod.COMMIT.wireName(), input(commit::encode));
    execute(operation);
    return !crowded.get().isEmpty();
  }

  void create(Shape shape, int splitRows) {
    Reshape change = new Reshape(null, shape, Totals.ZERO, splitRows);
    execute(
        write(new Operation().with(OperationFlag.FULL_TRY), IndexMethod.RESHAPE, change::encode));
  }

  /** Tells whether the shape was the expected one. */
  boolean reshape(Shape expected, Shape next) {
    return reshape(expected, next, Totals.ZERO, housekeeping());
  }

  /** As the other, together with the steps of an operation. */
  boolean reshape(Shape expected, Shape next, Totals handedOver, Operation alongside) {
    try {
      execute(
          write(
              alongside, IndexMethod.RESHAPE, new Reshape(expected, next, handedOver, 0)::encode));
      return true;
    } catch (RadosException e) {
      if (e.errno() == Errno.ECANCELED) {
        return false;
      }
      throw e;
    }
  }

  /** Takes stored keys and values, the empty value to remove a row. */
  void load(Map<Bytes, Bytes> rows) {
    Map<Bytes, Bytes> batch = new TreeMap<>();
    long bytes = 0;
    for (Map.Entry<Bytes, Bytes> row : rows.entrySet()) {
      if (bytes >= BYTES_PER_LOAD) {
        loadAtOnce(batch);
        batch.clear();
        bytes = 0;
      }
      batch.put(row.getKey(), row.getValue());
      bytes += (long) row.getKey().length() + row.getValue().length();
    }
    loadAtOnce(batch);
  }

  private void loadAtOnce(Map<Bytes, Bytes> rows) {
    BiConsumer<Encoder, Bytes> bytes = (out, value) -> out.buffer(value.asBuffer());
    execute(write(housekeeping(), IndexMethod.LOAD, out -> out.map(rows, bytes, bytes)));
  }

  /** Passes on, page by page, the omap's entries that have a prefix and come after a key. */
  void forEachPage(byte[] prefix, byte[] after, Consumer<SortedMap<Bytes, Bytes>> action) {
    OmapPage<SortedMap<Bytes, Bytes>> page = list(prefix, after, PAGE_ROWS);
    while (!page.entries().isEmpty()) {
      action.accept(page.entries());
      if (!page.more()) {
        return;
      }
      page = list(prefix, page.entries().lastKey().toArray(), PAGE_ROWS);
    }
  }

  OmapPage<SortedMap<Bytes, Bytes>> list(byte[] prefix, byte[] after, int limit) {
    return Rados.await(
        pool.query(name(), step -> step.listOmap(Bytes.wrap(after), Bytes.wrap(prefix), limit)));
  }

  /** The rows are not all read at one instant. */
  SortedMap<Bytes, Bytes> getStored(List<Bytes> keys) {
    List<CompletableFuture<SortedMap<Bytes, Bytes>>> reads = new ArrayList<>();
    for (int from = 0; from < keys.size(); from += ROWS_PER_READ) {
      List<Bytes> some = keys.subList(from, Math.min(keys.size(), from + ROWS_PER_READ));
      reads.add(pool.query(name(), step -> step.getOmap(some)));
    }
    SortedMap<Bytes, Bytes> rows = new TreeMap<>();
    reads.forEach(read -> rows.putAll(Rados.await(read)));
    return rows;
  }

  void remove() {
    try {
      execute(housekeeping().remove());
    } catch (RadosException.NotFound gone) {
      // Another gateway was first.
    }
  }

  void execute(Operation operation) {
    Rados.await(pool.execute(name(), operation));
  }

  /** An operation that goes ahead in a full pool, since space could not be freed without it. */
  static Operation housekeeping() {
    return new Operation().with(OperationFlag.FULL_FORCE);
  }

  private Decoder read(IndexMethod method, Consumer<Encoder> arguments) {
    Bytes output =
        Rados.await(
            pool.query(
                name(),
                step ->
                    step.callRead(IndexMethod.CLASS_NAME, method.wireName(), input(arguments))));
    return new Decoder(output.asBuffer(), "index reply");
  }

  private static Operation write(
      Operation operation, IndexMethod method, Consumer<Encoder> arguments) {
    return operation.callWrite(IndexMethod.CLASS_NAME, method.wireName(), input(arguments));
  }

  private static Bytes input(Consumer<Encoder> arguments) {
    return Bytes.wrap(
        Encoder.toBytes(out -> out.versioned(IndexMethod.VERSION, IndexMethod.VERSION, arguments)));
  }

  String name() {
    return index + "." + Long.toHexString(id);
  }
}
