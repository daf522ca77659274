package io.lazuli.rados;

import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.internal.Session;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.listing.ObjectPage;
import io.lazuli.rados.listing.ObjectRange;
import io.lazuli.rados.snapshot.SnapContext;
import io.lazuli.rados.watch.NotifyResult;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.WatchListener;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An immutable view of a pool: a namespace, and how to treat snapshots. Views are cheap and need no
 * closing. The common requests have methods here; {@link #execute} and {@link #query} take any.
 *
 * <p>A write's future gives the object's new version, once the write is durable on every replica.
 */
public final class Pool {
  private final Session session;
  private final Scope scope;

  Pool(Session session, Scope scope) {
    this.session = session;
    this.scope = scope;
  }

  /** The pool's id. */
  public long id() {
    return scope.pool();
  }

  /** The name that the pool had when it was opened. */
  public String name() {
    return scope.poolName();
  }

  /** The namespace of this view; the default one is empty. */
  public String namespace() {
    return scope.namespace();
  }

  /** A view of another namespace. */
  public Pool withNamespace(String namespace) {
    return new Pool(session, scope.withNamespace(namespace));
  }

  /** A view that lists the objects of all namespaces, and serves for nothing else. */
  public Pool withAllNamespaces() {
    return withNamespace(Scope.ALL_NAMESPACES);
  }

  /** A view whose objects are placed by this key, not by their names, and so lie together. */
  public Pool withLocator(String key) {
    return new Pool(session, scope.withLocator(key));
  }

  /** A view that reads objects as they were at a snapshot. Its writes fail with EROFS. */
  public Pool atSnapshot(long snapshot) {
    return new Pool(session, scope.withSnapshot(snapshot));
  }

  /** A view whose writes preserve these self-managed snapshots. */
  public Pool withSnapContext(SnapContext context) {
    return new Pool(session, scope.withSnapContext(context));
  }

  /** A view whose requests may take this long; zero for ever. */
  public Pool withTimeout(Duration timeout) {
    return new Pool(session, scope.withTimeout(timeout));
  }

  /** The pool's snapshots. */
  public Snapshots snapshots() {
    return new Snapshots(session, scope);
  }

  /** Advisory locks on the objects of this view. */
  public Locks locks() {
    return new Locks(this);
  }

  /** Carries out all steps of an operation atomically, and gives the object's version. */
  public CompletableFuture<Long> execute(String object, Operation operation) {
    return session.dispatcher().submit(operation.toRequest(scope, object));
  }

  /**
   * Gives the output of an operation built on the spot: {@code query(name, Operation::getXattrs)}.
   */
  public <T> CompletableFuture<T> query(String object, Function<Operation, Output<T>> steps) {
    Operation operation = new Operation();
    Output<T> output = steps.apply(operation);
    return output.after(execute(object, operation));
  }

  /** Replaces an object's data, creating it if need be. */
  public CompletableFuture<Long> writeFull(String object, Bytes data) {
    return execute(object, new Operation().writeFull(data));
  }

  /** Writes at an offset, creating or extending the object if need be. */
  public CompletableFuture<Long> write(String object, long offset, Bytes data) {
    return execute(object, new Operation().write(offset, data));
  }

  /** Writes without copying, and takes over the caller's reference to the buffer. */
  public CompletableFuture<Long> write(String object, long offset, ByteBuf data) {
    return execute(object, new Operation().write(offset, data));
  }

  /** Adds data at the object's end. */
  public CompletableFuture<Long> append(String object, Bytes data) {
    return execute(object, new Operation().append(data));
  }

  /** Removes an object. */
  public CompletableFuture<Long> remove(String object) {
    return execute(object, new Operation().remove());
  }

  /** Reads a whole object. */
  public CompletableFuture<Bytes> read(String object) {
    return query(object, Operation::readAll);
  }

  /** Reads a range, or as much of it as the object has. */
  public CompletableFuture<Bytes> read(String object, long offset, int length) {
    return query(object, operation -> operation.read(offset, length));
  }

  /** Reads without copying. The caller releases the buffer. */
  public CompletableFuture<ByteBuf> readBuffer(String object, long offset, int length) {
    return query(object, operation -> operation.readBuffer(offset, length));
  }

  /** An object's size and time of change. */
  public CompletableFuture<ObjectStat> stat(String object) {
    return query(object, Operation::stat);
  }

  /** All objects of this view. See {@link #list(ObjectRange)}. */
  public Stream<ObjectEntry> list() {
    return list(ObjectRange.ALL);
  }

  /**
   * The objects of a range, fetched as the stream is consumed, which blocks. An object that exists
   * throughout appears exactly once.
   */
  public Stream<ObjectEntry> list(ObjectRange range) {
    return PagedListing.stream(this, range);
  }

  /** Lists the first objects of a range, {@code limit} at most. */
  public CompletableFuture<ObjectPage> listPage(ObjectRange range, int limit) {
    if (limit <= 0) {
      throw new IllegalArgumentException("a page must have room for an object, not " + limit);
    }
    return session.listing().page(scope, range, limit);
  }

  /** Starts to listen to an existing object. */
  public CompletableFuture<Watch> watch(String object, WatchListener listener) {
    return session.watches().watch(scope, object, listener);
  }

  /**
   * Sends a message to an object's watchers, and waits until all have answered or the time, rounded
   * up to seconds, is over. After an OSD's failure a watcher may get it twice.
   */
  public CompletableFuture<NotifyResult> notifyWatchers(
      String object, Bytes payload, Duration timeout) {
    return session.notifications().send(scope, object, payload, timeout);
  }

  Scope scope() {
    return scope;
  }
}
