package io.lazuli.protocol.messenger;

import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityType;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ScheduledExecutorService;

/**
 * One process's end of all its connections. Thread-safe. {@code msgr2.Msgr2Messenger} makes one.
 */
public interface Messenger extends AutoCloseable {
  /**
   * Starts accepting connections, once. Port 0 takes a free one. A monitor's address has nonce 0,
   * and any other's is random.
   *
   * @return the address that peers must dial
   * @throws IOException naming the address, if it is busy or not this host's
   */
  EntityAddress bind(
      InetSocketAddress socket, ServerAuthenticator authenticator, Dispatcher dispatcher)
      throws IOException;

  /**
   * Dials a daemon and returns at once. Every call makes a new connection. Called on one of the I/O
   * threads, it keeps the connection on that thread.
   */
  Connection connect(
      EntityType peerType,
      EntityAddress address,
      ClientAuthenticator authenticator,
      Dispatcher dispatcher);

  /** The bound address; for a client, what it calls itself, known once a connection has opened. */
  EntityAddress address();

  /** What this process is to its peers. */
  EntityType type();

  /** One of the I/O threads, always the same, for timers and short tasks that never block. */
  ScheduledExecutorService scheduler();

  /** Closes every connection and ends the threads. */
  @Override
  void close();
}
