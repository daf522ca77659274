package io.lazuli.s3.data;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Table;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Blob;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.request.ByteRange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes, reads and removes blobs. Thread-safe. */
public final class DataPool {
  static final int CHUNK_BYTES = 4 << 20;

  /** The chunks and reads of a transfer that finds the budget spent. */
  static final int LEAN_BYTES = 128 << 10;

  /** How many chunks one transfer has in memory. */
  static final int WINDOW = 3;

  private static final Logger LOG = LoggerFactory.getLogger(DataPool.class);
  private static final int REMOVALS_IN_FLIGHT = 16;
  private static final int RENEWALS_PER_GRACE = 4;

  /** Arenas of four chunks, so that a chunk's memory is reused and not mapped anew each time. */
  private final ByteBufAllocator allocator =
      new PooledByteBufAllocator(true, 0, 1, 8192, 11, 0, 0, false);

  private final Map<Long, Pool> pools = new ConcurrentHashMap<>();
  private final Rados rados;
  private final long poolForNewBlobs;
  private final MemoryBudget memory;
  private final ScheduledExecutorService timer;
  private final Executor background;
  private final long renewalMillis;

  /** Takes how long the collector leaves a loose blob or a pin alone. */
  public DataPool(
      Rados rados,
      Pool pool,
      MemoryBudget memory,
      Duration grace,
      ScheduledExecutorService timer,
      Executor background) {
    this.rados = rados;
    this.memory = memory;
    this.timer = timer;
    this.background = background;
    poolForNewBlobs = pool.id();
    pools.put(pool.id(), pool);
    renewalMillis = grace.toMillis() / RENEWALS_PER_GRACE;
  }

  /** Prepares to write a blob of at most this size for a key. The caller closes it. */
  public NewBlob create(Index index, ByteString name, long maxBytes) {
    MemoryBudget.Share share = shareFor(maxBytes);
    String id = UUID.randomUUID().toString().replace("-", "");
    Blob largest =
        new Blob(poolForNewBlobs, id, maxBytes, share.isGranted() ? CHUNK_BYTES : LEAN_BYTES);
    Loose intent = new Loose(List.of(largest), true);
    return new NewBlob(
        this, largest, keepUp(new Lease(index, intent.key(name), intent.toRow(), false)), share);
  }

  /**
   * Reads a range of content that has just been looked up. A read that outlasts a quarter of the
   * grace pins the content, so quick ones cost no write. The caller closes it.
   */
  public ContentReader open(Index index, ByteString name, Content content, ByteRange range) {
    if (content.isInline()) {
      return new ContentReader(this, content, range, null, memory.tryTake(0));
    }
    String claim = content.parts().get(0).blob().id() + Long.toHexString(Row.newToken());
    Lease pin =
        new Lease(
            index,
            new RowKey(Table.PINS, name, ByteString.of(claim)),
            Row.of(0, ByteString.EMPTY),
            true);
    return new ContentReader(this, content, range, keepUp(pin), shareFor(range.length()));
  }

  /** Removes those chunks of a blob that exist. */
  public void remove(Blob blob) {
    if (blob.chunkCount() > 0 && isPoolDeleted(blob)) {
      return;
    }
    Deque<CompletableFuture<Long>> removals = new ArrayDeque<>();
    for (long next = 0; next < blob.chunkCount() || !removals.isEmpty(); ) {
      if (next < blob.chunkCount() && removals.size() < REMOVALS_IN_FLIGHT) {
        removals.add(
            poolOf(blob)
                .execute(
                    blob.chunkName(next++),
                    new Operation().with(OperationFlag.FULL_FORCE).remove()));
      } else {
        try {
          Rados.await(removals.remove());
        } catch (RadosException.NotFound absent) {
          LOG.trace("a chunk of {} was never written, or is gone", blob.id());
        }
      }
    }
  }

  private boolean isPoolDeleted(Blob blob) {
    try {
      poolOf(blob);
      return false;
    } catch (RadosException.NotFound deleted) {
      return true;
    }
  }

  Pool poolOf(Blob blob) {
    return pools.computeIfAbsent(blob.pool(), id -> rados.pool(id.longValue()));
  }

  ByteBuf allocate(int bytes) {
    return allocator.directBuffer(bytes, bytes);
  }

  private MemoryBudget.Share shareFor(long bytes) {
    return memory.tryTake(Math.min(bytes, (long) WINDOW * CHUNK_BYTES));
  }

  private Lease keepUp(Lease lease) {
    lease.keepUpWith(
        timer.scheduleWithFixedDelay(
            () -> background.execute(lease::renewQuietly),
            renewalMillis,
            renewalMillis,
            TimeUnit.MILLISECONDS),
        renewalMillis);
    return lease;
  }
}
