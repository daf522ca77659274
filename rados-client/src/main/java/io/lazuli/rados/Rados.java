package io.lazuli.rados;

import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.Session;
import io.lazuli.rados.internal.step.Scope;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;

/**
 * A connection to a cluster. One serves a whole program: it and its pools are thread-safe.
 *
 * <pre>{@code
 * try (Rados rados = Rados.connect(Path.of("ceph.conf"))) {
 *   Pool pool = rados.pool("data");
 *   await(pool.writeFull("greeting", Bytes.of("hello")));
 * }
 * }</pre>
 *
 * <p><b>Futures</b> fail with a {@link RadosException}. They complete on a network thread, so what
 * is chained to them must not block. Cancelling one does not withdraw the request.
 *
 * <p><b>Failures of the cluster</b> show as delay: a request is resent until it is answered or its
 * time is up, and takes effect once. Writes to one object apply in the order of their calls.
 *
 * <p><b>Back-pressure:</b> with too much in flight, a call that starts a request waits for room.
 * Netty's threads never wait; code that runs on them paces itself with {@link #whenReady}.
 */
public final class Rados implements AutoCloseable {
  private final Session session;

  Rados(Session session) {
    this.session = session;
  }

  /** Starts to describe a connection. */
  public static RadosOptions builder() {
    return new RadosOptions();
  }

  /** Connects as {@code client.admin} with the default limits. */
  public static Rados connect(Path configFile) {
    return builder().configFile(configFile).connect();
  }

  /** Waits for a future, and throws its {@link RadosException} without a wrapper. */
  public static <T> T await(CompletableFuture<T> future) {
    if (!future.isDone() && Session.onNetworkThread()) {
      throw new IllegalStateException("a network thread must not wait; chain to the future");
    }
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw RadosException.of(Errno.EINTR, "interrupted while waiting for the cluster");
    } catch (ExecutionException e) {
      Throwable cause = RadosException.unwrap(e);
      if (cause instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw new IllegalStateException(cause);
    }
  }

  /**
   * Opens a pool. Blocks, to ask a monitor, only if the pool is not yet known.
   *
   * @throws RadosException.NotFound if there is none of this name
   */
  public Pool pool(String name) {
    return open(await(session.pools().idOf(name)), name);
  }

  /** Opens a pool by its id; otherwise as {@link #pool(String)}. */
  public Pool pool(long id) {
    return open(id, await(session.pools().nameOf(id)));
  }

  /** Pools, usage, commands, the blocklist and the cluster log. */
  public Cluster cluster() {
    return new Cluster(session);
  }

  /** The cluster's id. */
  public UUID fsid() {
    return session.fsid();
  }

  /** The number that the cluster knows this connection by, as in {@code client.4107}. */
  public long clientId() {
    return session.clientId();
  }

  /** This connection's {@code host:port/nonce}, by which another client can fence it. */
  public String address() {
    return session.address();
  }

  /** Completes as soon as a request could start without waiting for room. */
  public CompletableFuture<Void> whenReady() {
    return session.dispatcher().whenReady();
  }

  /** Disconnects. Requests in flight fail with ESHUTDOWN, and may still take effect. */
  @Override
  public void close() {
    session.close();
  }

  private Pool open(long id, String name) {
    return new Pool(session, Scope.of(id, name, session.requestTimeout()));
  }
}
