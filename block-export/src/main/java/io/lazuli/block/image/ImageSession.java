package io.lazuli.block.image;

import static io.lazuli.rados.Rados.await;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Notice;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.io.Turnstile;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.watch.Notification;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.WatchListener;
import io.lazuli.rados.watch.WatcherId;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps one open image in step with its other clients. I/O shares the gate. Whatever changes the
 * view (rereading the header, taking or giving up the lock, an operation) has the gate to itself
 * and runs on the control thread, where it may block.
 */
final class ImageSession {
  private final Rados rados;
  private final HeaderObject object;
  private final long snapshot;
  private final boolean readOnly;
  private final Turnstile gate = new Turnstile();
  private final Executor control = newControlThread();
  private final @Nullable Watch watch;
  private final ExclusiveLock lock;
  private volatile View view;
  private volatile boolean stale;
  private volatile boolean closed;
  private boolean lockWasBroken;

  private @Nullable CompletableFuture<Boolean> readPreparation;
  private @Nullable CompletableFuture<Boolean> writePreparation;

  private ImageSession(
      Rados rados, HeaderObject object, long snapshot, boolean readOnly, @Nullable Watch watch) {
    this.rados = rados;
    this.object = object;
    this.snapshot = snapshot;
    this.readOnly = readOnly;
    this.watch = watch;
    this.lock =
        new ExclusiveLock(
            rados, object, new WatcherId(rados.clientId(), watch == null ? 0 : watch.cookie()));
    this.view = View.forReading(rados, object, object.read(), snapshot, watch != null);
  }

  /** Watches first and reads the header after, so that no change can fall between. */
  static ImageSession open(Rados rados, HeaderObject object, long snapshot, boolean readOnly) {
    CompletableFuture<ImageSession> opened = new CompletableFuture<>();
    Watch watch = startWatch(object, readOnly, new Listener(opened));
    try {
      opened.complete(new ImageSession(rados, object, snapshot, readOnly, watch));
      return opened.join();
    } catch (RuntimeException e) {
      opened.completeExceptionally(e);
      if (watch != null) {
        watch.close();
      }
      throw e;
    }
  }

  Rados rados() {
    return rados;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  /** Perhaps behind another client's change, until the next I/O or {@link #freshView}. */
  View view() {
    return view;
  }

  View freshView() {
    return await(run(false, CompletableFuture::completedFuture));
  }

  /** Whether a watcher is this very handle. */
  boolean isSelf(WatcherId watcher) {
    return watch != null && watcher.equals(new WatcherId(rados.clientId(), watch.cookie()));
  }

  /**
   * Runs I/O on a view that is current and, if need be, writable. The I/O queues right behind the
   * taking of the lock, ahead of any release, so two clients that want the lock both get on.
   */
  <T> CompletableFuture<T> run(boolean writes, Function<View, CompletableFuture<T>> io) {
    CompletableFuture<Boolean> prepared =
        isReady(writes) ? completedFuture(true) : preparation(writes);
    CompletableFuture<Optional<T>> attempt =
        gate.shared(
            () ->
                isReady(writes)
                    ? io.apply(view).thenApply(Optional::of)
                    : completedFuture(Optional.empty()));
    return attempt.thenCompose(
        result ->
            result.isPresent()
                ? completedFuture(result.get())
                : prepared.thenCompose(done -> run(writes, io)));
  }

  /** Runs an operation with the lock held and all I/O stopped, then tells the other clients. */
  void operate(Consumer<View> operation) {
    await(
        alone(
            () -> {
              stale = true;
              prepare(true);
              try {
                operation.accept(view);
              } finally {
                stale = true;
                await(lock.announce(Notice.HEADER_UPDATE).handle((result, failure) -> true));
              }
              prepare(false);
            }));
  }

  /** Completes when the I/O that has been started is over. */
  CompletableFuture<Boolean> drain() {
    return gate.exclusive(() -> completedFuture(true));
  }

  /** Within an operation: the view after a change that it made. */
  View reload() {
    stale = true;
    prepare(true);
    return view;
  }

  void close() {
    lock.abandon();
    await(
        alone(
            () -> {
              closed = true;
              releaseLock();
              if (watch != null) {
                watch.close();
              }
            }));
  }

  /** One at a time of each kind, however many requests wait for it. */
  private synchronized CompletableFuture<Boolean> preparation(boolean writes) {
    CompletableFuture<Boolean> current = writes ? writePreparation : readPreparation;
    if (current == null || current.isDone()) {
      current = alone(() -> prepareForIo(writes));
      if (writes) {
        writePreparation = current;
      } else {
        readPreparation = current;
      }
    }
    return current;
  }

  private boolean isReady(boolean writes) {
    return !stale && !closed && (!writes || view.maybeWriter() != null);
  }

  private CompletableFuture<Boolean> alone(Runnable task) {
    return gate.exclusive(() -> CompletableFuture.runAsync(task, control).thenApply(done -> true));
  }

  /** I/O waits out an outage of any length, and every step of a preparation can be repeated. */
  private void prepareForIo(boolean writes) {
    while (true) {
      try {
        prepare(writes);
        return;
      } catch (RadosException.TimedOut e) {
        if (lock.isAbandoned()) {
          throw e;
        }
        LoggerFactory.getLogger(ImageSession.class).warn("I/O is waiting: {}", e.getMessage());
      }
    }
  }

  private void prepare(boolean writes) {
    if (closed) {
      throw RadosException.of(Errno.ESHUTDOWN, "the image is closed");
    }
    if (writes && readOnly) {
      throw RadosException.of(Errno.EROFS, "the image is open for reading only");
    }
    if (isReady(writes)) {
      return;
    }
    stale = false;
    try {
      view = readView(writes);
    } catch (RuntimeException e) {
      stale = true;
      throw e;
    }
  }

  private View readView(boolean writes) {
    lockWasBroken |= lock.wasBroken();
    if (writes && lockWasBroken) {
      throw RadosException.of(
          Errno.ESHUTDOWN, "the image's lock was broken, so this client writes no more");
    }
    ImageHeader header = object.read();
    if (!header.has(Feature.EXCLUSIVE_LOCK)) {
      releaseLock();
    }
    if (!writes && !lock.isHeld()) {
      return View.forReading(rados, object, header, snapshot, watch != null);
    }
    View.requireWritable(header);
    if (!header.has(Feature.EXCLUSIVE_LOCK)) {
      return View.forWriting(rados, object, header);
    }
    if (!lock.isHeld()) {
      lock.acquire();
      // The last holder may have changed anything, the features too.
      return readView(true);
    }
    if (header.has(Feature.OBJECT_MAP)) {
      new ObjectMapObject(object, ImageVersion.HEAD).lock();
    }
    return View.forWriting(rados, object.guardedBy(lock.cookie()), header);
  }

  /** If this fails, the next client finds a holder without a watch, or asks again. */
  private void releaseLock() {
    if (!lock.isHeld()) {
      return;
    }
    stale = true;
    try {
      if (view.header().has(Feature.OBJECT_MAP)) {
        await(new ObjectMapObject(object, ImageVersion.HEAD).unlock().exceptionally(failure -> 0L));
      }
      lock.release();
    } catch (RadosException e) {
      LoggerFactory.getLogger(ImageSession.class)
          .warn("cannot release the lock: {}", e.getMessage());
    }
  }

  private Bytes answer(Notice notice, long sender) {
    switch (notice) {
      case HEADER_UPDATE -> stale = true;
      case RELEASED_LOCK -> lock.noteRelease();
      case ACQUIRED_LOCK -> {
        if (lock.isHeld() && sender != rados.clientId()) {
          stale = true;
        }
      }
      case REQUEST_LOCK -> {
        if (lock.isHeld()) {
          var unused = alone(this::releaseLock);
          return Notice.answer(0);
        }
      }
      case REQUEST_OPERATION -> {
        // The sender then asks for the lock, and does the work itself.
        return lock.isHeld() ? Notice.answer(-Errno.EOPNOTSUPP.code()) : Bytes.EMPTY;
      }
      case OTHER -> {}
    }
    return Bytes.EMPTY;
  }

  /** A user who may only read may not watch, and then sees the header as it was at first. */
  private static @Nullable Watch startWatch(
      HeaderObject object, boolean readOnly, Listener listener) {
    try {
      return await(object.pool().watch(object.name(), listener));
    } catch (RadosException.AccessDenied e) {
      if (readOnly) {
        return null;
      }
      throw e;
    }
  }

  private static Executor newControlThread() {
    return new ThreadPoolExecutor(
        0,
        1,
        1,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        task -> {
          Thread thread = new Thread(task, "rbd-control");
          thread.setDaemon(true);
          return thread;
        });
  }

  /**
   * Never waits for the control thread, which may itself be waiting for another client's answer.
   */
  private record Listener(CompletableFuture<ImageSession> opened) implements WatchListener {
    @Override
    public Bytes onNotify(Notification notification) {
      return opened.join().answer(Notice.decode(notification.payload()), notification.sender());
    }

    @Override
    public void onLost(RadosException cause) {
      opened.join().stale = true;
    }

    @Override
    public void onRestored() {
      opened.join().stale = true;
    }
  }
}
