package io.lazuli.s3.data;

import static io.lazuli.s3.error.S3Error.ENTITY_TOO_LARGE;
import static io.lazuli.s3.error.S3Error.SERVICE_UNAVAILABLE;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.index.Commit;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Blob;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A blob on its way into the index. Its lease is durable before its first chunk is written, and
 * ends in the very commit that refers to it, so at every instant some row answers for its space.
 */
public final class NewBlob implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NewBlob.class);
  private static final int COPY_BYTES = 64 << 10;

  private final DataPool data;
  private final Blob largest;
  private final Lease lease;
  private final MemoryBudget.Share share;
  private final Deque<CompletableFuture<Long>> writes = new ArrayDeque<>();
  private long size;
  private boolean mayBeCommitted;
  private boolean isCommitted;

  NewBlob(DataPool data, Blob largest, Lease lease, MemoryBudget.Share share) {
    this.data = data;
    this.largest = largest;
    this.lease = lease;
    this.share = share;
  }

  /** Stores a stream to its end, no faster than the cluster takes it. */
  public Blob write(InputStream source) throws IOException {
    lease.renew();
    byte[] scratch = new byte[COPY_BYTES];
    int window = share.isGranted() ? DataPool.WINDOW : 2;
    for (boolean isWhole = true; isWhole && size < largest.size(); ) {
      awaitWrites(window - 1);
      requireLease(!lease.isLost());
      ByteBuf chunk = data.allocate((int) Math.min(largest.chunkBytes(), largest.size() - size));
      try {
        isWhole = fill(chunk, source, scratch);
        send(chunk);
      } finally {
        chunk.release();
      }
    }
    require(source.read() < 0, ENTITY_TOO_LARGE, "Your upload exceeds the maximum allowed size.");
    awaitWrites(0);
    share.close();
    // A writer that was fenced has just written chunks that no row answers for, and must know.
    requireLease(!lease.mayHaveLapsed() || lease.isHeld());
    return largest.withSize(size);
  }

  private static boolean fill(ByteBuf chunk, InputStream source, byte[] scratch)
      throws IOException {
    while (chunk.isWritable()) {
      int count = source.read(scratch, 0, Math.min(scratch.length, chunk.writableBytes()));
      if (count < 0) {
        return false;
      }
      chunk.writeBytes(scratch, 0, count);
    }
    return true;
  }

  private void send(ByteBuf chunk) {
    if (chunk.isReadable()) {
      String name = largest.chunkName(size / largest.chunkBytes());
      size += chunk.readableBytes();
      writes.add(
          data.poolOf(largest)
              .execute(
                  name, new Operation().with(OperationFlag.FULL_TRY).writeFull(chunk.retain())));
    }
  }

  private void awaitWrites(int mayRemain) {
    while (writes.size() > mayRemain) {
      Rados.await(writes.remove());
    }
  }

  /** Tries a commit that refers to the blob, and tells whether its other guards held. */
  public boolean commit(Index index, Commit commit) {
    lease.handOverTo(commit);
    mayBeCommitted = true;
    isCommitted = index.commit(commit);
    // A refusal proves nothing once the lease is gone: a resent commit may have met its own effect.
    requireLease(isCommitted || lease.isHeld());
    mayBeCommitted = isCommitted;
    return isCommitted;
  }

  private static void requireLease(boolean isHeld) {
    require(isHeld, SERVICE_UNAVAILABLE, "The upload stalled for too long.");
  }

  /** Removes the blob unless it was committed. If that fails, the collector does it later. */
  @Override
  public void close() {
    try (share) {
      // Removals queue behind this client's writes to the same chunks, so none comes back.
      if (lease.stop() && !isCommitted && (!mayBeCommitted || lease.revoke())) {
        try {
          if (lease.mayHaveLapsed()) {
            // The collector may have removed the row before the last chunks were written.
            lease.abandon();
          }
        } finally {
          data.remove(largest.withSize(size));
        }
        lease.removeRow();
      }
    } catch (RadosException | S3Exception e) {
      LOG.debug("the blob {} is left to the collector", largest.id(), e);
    }
  }
}
