package io.lazuli.block.image;

import static io.lazuli.block.format.HeaderObject.LOCK_NAME;
import static io.lazuli.block.format.HeaderObject.LOCK_TAG;
import static io.lazuli.rados.Rados.await;

import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.Notice;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import io.lazuli.rados.watch.NotifyResult;
import io.lazuli.rados.watch.WatcherId;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * The right to write an image, which librbd's clients pass among themselves. A live holder is asked
 * for it. One that no longer watches the header is put on the blocklist first, so that no write of
 * its own can land later, and then its lock is broken.
 */
final class ExclusiveLock {
  private static final Duration NOTIFY_TIME = Duration.ofSeconds(5);

  private final Rados rados;
  private final HeaderObject header;
  private final WatcherId self;
  private final Semaphore releases = new Semaphore(0);
  private volatile boolean held;
  private volatile boolean abandoned;

  ExclusiveLock(Rados rados, HeaderObject header, WatcherId self) {
    this.rados = rados;
    this.header = header;
    this.self = self;
  }

  boolean isHeld() {
    return held;
  }

  boolean isAbandoned() {
    return abandoned;
  }

  String cookie() {
    return cookieOf(self);
  }

  /** Blocks until the lock is ours, or its holder refuses. */
  void acquire() {
    LockRequest request =
        LockRequest.exclusive(LOCK_NAME, cookie())
            .withTag(LOCK_TAG)
            .withDescription(ProcessMark.current())
            .renewing();
    while (!held) {
      if (abandoned) {
        throw RadosException.of(Errno.ESHUTDOWN, "the image was closed while waiting for its lock");
      }
      try {
        await(header.pool().locks().acquire(header.name(), request));
        held = true;
      } catch (RadosException.Busy e) {
        displaceHolder();
      }
    }
    var unused = announce(Notice.ACQUIRED_LOCK);
  }

  void release() {
    held = false;
    try {
      await(header.pool().locks().release(header.name(), LOCK_NAME, cookie()));
    } finally {
      var unused = announce(Notice.RELEASED_LOCK);
    }
  }

  /** Asks the OSD whether the lock that we believe we hold has been taken away. */
  boolean wasBroken() {
    if (held
        && info().holders().stream()
            .noneMatch(
                holder -> holder.client() == self.client() && holder.cookie().equals(cookie()))) {
      held = false;
      return true;
    }
    return false;
  }

  /** Another client has let go. */
  void noteRelease() {
    releases.release();
  }

  /** Ends a wait in {@link #acquire}, and any later one. */
  void abandon() {
    abandoned = true;
    releases.release();
  }

  CompletableFuture<NotifyResult> announce(Notice notice) {
    return header.pool().notifyWatchers(header.name(), notice.encode(self), NOTIFY_TIME);
  }

  private void displaceHolder() {
    LockInfo info = info();
    if (info.holders().isEmpty()) {
      return;
    }
    LockInfo.Holder holder = info.holders().get(0);
    if (!info.isExclusive()
        || !info.tag().equals(LOCK_TAG)
        || !holder.cookie().startsWith("auto ")) {
      throw RadosException.of(
          Errno.EBUSY, "client." + holder.client() + " has locked the image; see 'rbd lock ls'");
    }
    if (isAlive(holder)) {
      request(holder);
    } else if (info().holders().contains(holder)) {
      // Looked up twice: a holder that closed in good order since is gone, and needs no fence.
      fence(holder);
    }
  }

  private boolean isAlive(LockInfo.Holder holder) {
    return !ProcessMark.isKnownDead(holder.description())
        && header.watchers().stream()
            .anyMatch(
                watcher ->
                    watcher.id().client() == holder.client()
                        && cookieOf(watcher.id()).equals(holder.cookie()));
  }

  private void request(LockInfo.Holder holder) {
    releases.drainPermits();
    for (Bytes answer : await(announce(Notice.REQUEST_LOCK)).acknowledged().values()) {
      if (!answer.isEmpty() && Notice.resultOf(answer) == -Errno.EROFS.code()) {
        throw RadosException.of(
            Errno.EROFS, "client." + holder.client() + " keeps the image's lock to itself");
      }
    }
    try {
      releases.tryAcquire(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw RadosException.of(Errno.EINTR, "interrupted while waiting for the image's lock");
    }
  }

  private void fence(LockInfo.Holder holder) {
    if (holder.client() == self.client()) {
      throw RadosException.of(
          Errno.EBUSY, "another handle of this connection holds the lock, and has lost its watch");
    }
    await(rados.cluster().blocklist(holder.address(), HeaderObject.FENCE_TIME));
    await(
        header
            .pool()
            .locks()
            .breakLock(header.name(), LOCK_NAME, holder.client(), holder.cookie())
            .exceptionallyCompose(
                failure ->
                    RadosException.is(failure, Errno.ENOENT)
                        ? CompletableFuture.completedFuture(0L)
                        : CompletableFuture.failedFuture(failure)));
  }

  private LockInfo info() {
    return await(header.pool().locks().info(header.name(), LOCK_NAME));
  }

  private static String cookieOf(WatcherId watcher) {
    return "auto " + Long.toUnsignedString(watcher.cookie());
  }
}
