package io.lazuli.rados;

import io.lazuli.rados.internal.step.ClassSteps;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Named, advisory locks on objects. They bind only writers that {@linkplain Operation#assertLocked
 * assert} them, and outlive a holder that dies: {@linkplain Cluster#blocklist fence} it, then break
 * its lock. The futures of changes give the object's version.
 */
public final class Locks {
  private final Pool pool;

  Locks(Pool pool) {
    this.pool = pool;
  }

  /** Takes a lock, creating the object if need be. It fails with EBUSY rather than wait. */
  public CompletableFuture<Long> acquire(String object, LockRequest request) {
    return pool.execute(object, new Operation().lock(request));
  }

  /** Gives up this client's hold; ENOENT if it has none. */
  public CompletableFuture<Long> release(String object, String name, String cookie) {
    return pool.execute(object, new Operation().unlock(name, cookie));
  }

  /** Takes away another client's hold. */
  public CompletableFuture<Long> breakLock(String object, String name, long client, String cookie) {
    return pool.execute(object, new Operation().add(ClassSteps.breakLock(name, client, cookie)));
  }

  /** Who holds a lock. */
  public CompletableFuture<LockInfo> info(String object, String name) {
    return pool.query(object, operation -> operation.output(ClassSteps.lockInfo(name)));
  }

  /** The names of the locks that the object has or has had. */
  public CompletableFuture<List<String>> list(String object) {
    return pool.query(object, operation -> operation.output(ClassSteps.listLocks()));
  }
}
