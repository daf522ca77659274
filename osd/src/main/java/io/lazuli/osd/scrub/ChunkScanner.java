package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.ObjectState;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Summarises this member's objects in one range, to which nobody writes meanwhile. It works in
 * short steps on the PG's thread, and holds one read's worth of memory however large an object is.
 */
final class ChunkScanner {
  private static final int READ_BYTES = 1 << 20;
  private static final int PAGE_ENTRIES = 256;

  private final ObjectStore store;
  private final Executor executor;
  private final Judge judge;
  private final boolean isDeep;
  private final Consumer<List<ObjectSummary>> done;
  private final Queue<ObjectId> waiting = new ArrayDeque<>();
  private final List<ObjectSummary> summaries = new ArrayList<>();
  private boolean cancelled;

  /** A scan that is not deep reads neither data nor omaps. */
  ChunkScanner(
      ObjectStore store,
      Executor executor,
      Judge judge,
      boolean isDeep,
      Consumer<List<ObjectSummary>> done) {
    this.store = store;
    this.executor = executor;
    this.judge = judge;
    this.isDeep = isDeep;
    this.done = done;
  }

  void start(CollectionId collection, ScrubRange range) {
    ObjectId from = range.from().withShard(collection.shard());
    while (true) {
      List<ObjectId> page = store.list(collection, from, ScrubRange.MAX_OBJECTS + 1);
      page.stream()
          .filter(id -> range.contains(id) && id.generation() == ObjectId.CURRENT)
          .forEach(waiting::add);
      if (page.size() <= ScrubRange.MAX_OBJECTS || !range.contains(page.get(page.size() - 1))) {
        break;
      }
      from = page.get(page.size() - 1).successor();
    }
    later(this::nextObject);
  }

  /** Makes sure that the store is not touched again, and that {@code done} is not called. */
  void cancel() {
    cancelled = true;
  }

  private void nextObject() {
    ObjectId id = waiting.poll();
    if (id == null) {
      done.accept(summaries);
    } else {
      ObjectScan scan = new ObjectScan(id);
      scan.attempt(scan::readMetadata);
    }
  }

  private void later(Runnable step) {
    executor.execute(
        () -> {
          if (!cancelled) {
            step.run();
          }
        });
  }

  private static void add(CRC32C crc, Map<Bytes, Bytes> entries) {
    entries.forEach(
        (key, value) -> {
          add(crc, key);
          add(crc, value);
        });
  }

  private static void add(CRC32C crc, Bytes bytes) {
    crc.update(ByteBuffer.allocate(Integer.BYTES).putInt(0, bytes.length()));
    crc.update(bytes.array());
  }

  private final class ObjectScan {
    private final ObjectId id;
    private final CRC32C attributes = new CRC32C();
    private final CRC32C omap = new CRC32C();
    private Version version = Version.ZERO;
    private long size;
    private long comparableSize;

    ObjectScan(ObjectId id) {
      this.id = id;
    }

    void readMetadata() {
      ObjectStat stat = store.stat(id);
      if (stat == null) {
        later(ChunkScanner.this::nextObject);
        return;
      }
      ObjectState state = ObjectState.of(stat);
      version = StoredObjects.versionOf(state);
      comparableSize = judge.comparableSize(id.shard(), state.size(), stat.size());
      size = stat.size();
      add(attributes, stat.attributes());
      if (!isDeep) {
        finish(Bytes.EMPTY);
      } else {
        add(omap, store.omapHeader(id));
        readOmap(Bytes.EMPTY, judge.newDigest());
      }
    }

    private void readOmap(Bytes from, DataDigest digest) {
      NavigableMap<Bytes, Bytes> page = store.omapRange(id, from, null, PAGE_ENTRIES, READ_BYTES);
      add(omap, page);
      if (page.isEmpty()) {
        readData(0, digest);
      } else {
        later(() -> attempt(() -> readOmap(page.lastKey().successor(), digest)));
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
    private void readData(long offset, DataDigest digest) {
      if (offset >= size) {
        finish(digest.finish());
        return;
      }
      store
          .readUncached(id, offset, READ_BYTES)
          .whenComplete(
              (data, error) -> executor.execute(() -> onData(offset, data, error, digest)));
    }

    private void onData(
        long offset, @Nullable ByteBuf data, @Nullable Throwable error, DataDigest digest) {
      if (data != null) {
        digest.update(data);
        data.release();
      }
      if (cancelled) {
        return;
      }
      if (error != null) {
        failed(error instanceof CompletionException ? error.getCause() : error);
      } else {
        attempt(() -> readData(offset + READ_BYTES, digest));
      }
    }

    void attempt(Runnable step) {
      try {
        step.run();
      } catch (StoreException unreadable) {
        failed(unreadable);
      }
    }

    /** A store that has stopped says nothing about its objects, and its OSD is leaving the PG. */
    private void failed(@Nullable Throwable cause) {
      if (!(cause instanceof StoreException refusal
          && refusal.reason() == StoreException.Reason.STOPPED)) {
        report(ObjectSummary.ofDamaged(name(), version));
      }
    }

    private void finish(Bytes data) {
      report(
          new ObjectSummary(
              name(),
              version,
              false,
              comparableSize,
              (int) attributes.getValue(),
              (int) omap.getValue(),
              data));
    }

    private void report(ObjectSummary summary) {
      summaries.add(summary);
      later(ChunkScanner.this::nextObject);
    }

    private ObjectId name() {
      return id.withShard(ObjectId.NO_SHARD);
    }
  }
}
