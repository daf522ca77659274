package io.lazuli.tools.rados.striper;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.lock.LockRequest;
import io.lazuli.tools.client.Absence;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * The lock on a striped object's first piece: shared for reading and writing, exclusive for
 * cutting. It lapses unless it is kept, so a command that is killed leaves none for ever.
 */
final class Hold implements AutoCloseable {
  static final String LOCK = "striper.lock";

  private static final String SHARED_TAG = "Tag";
  private static final Duration LEASE = Duration.ofSeconds(90);
  private static final Duration RENEWED_AFTER = Duration.ofSeconds(20);

  private final Pool pool;
  private final String firstPiece;
  private final LockRequest request;
  private long takenNanos;

  private Hold(Pool pool, String firstPiece, LockRequest request) {
    this.pool = pool;
    this.firstPiece = firstPiece;
    this.request = request.withDuration(LEASE).renewing();
    take();
  }

  static Hold shared(Pool pool, String firstPiece) {
    return new Hold(pool, firstPiece, LockRequest.shared(LOCK, newCookie()).withTag(SHARED_TAG));
  }

  static Hold exclusive(Pool pool, String firstPiece) {
    return new Hold(pool, firstPiece, LockRequest.exclusive(LOCK, newCookie()));
  }

  /** To be called between the steps of long work. */
  void keep() {
    if (System.nanoTime() - takenNanos > RENEWED_AFTER.toNanos()) {
      take();
    }
  }

  @Override
  public void close() {
    await(Absence.tolerated(execute(new Operation().unlock(LOCK, request.cookie()))));
  }

  private void take() {
    takenNanos = System.nanoTime();
    await(execute(new Operation().assertExists().lock(request)));
  }

  /** Forced, since a full pool must still be read and emptied. */
  private CompletableFuture<Long> execute(Operation operation) {
    return pool.execute(firstPiece, operation.with(OperationFlag.FULL_FORCE));
  }

  private static String newCookie() {
    return UUID.randomUUID().toString();
  }
}
