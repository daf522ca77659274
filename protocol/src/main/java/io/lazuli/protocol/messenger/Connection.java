package io.lazuli.protocol.messenger;

import io.lazuli.protocol.message.Message;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection. Messages arrive in the order sent, at most once, and with no gap; when the
 * connection ends, an unknown tail of them is lost. It is never reopened: whoever needs more dials
 * again and resends. Every method is thread-safe and none blocks.
 */
public interface Connection {
  /**
   * Who is at the other end.
   *
   * @throws IllegalStateException before {@link Dispatcher#opened}
   */
  Peer peer();

  /**
   * Takes the message over and releases it, whatever happens. It is queued while the connection is
   * being made and dropped once it has ended. Messages sent close together share a system call.
   */
  void send(Message message);

  /** False once the connection has ended or {@link #close} was called. */
  boolean isOpen();

  /**
   * False while more than 4 MiB wait to be sent; senders of bulk data should then wait for {@link
   * Dispatcher#writable}. Meanwhile nothing is read from a client, and a peer that takes nothing
   * for {@code ms_stall_timeout} is dropped.
   */
  boolean isWritable();

  /** About how much was sent and still waits for the socket. */
  long unsentBytes();

  /**
   * Stops delivering messages after the current one, which pushes back on the sender. Pauses nest:
   * each needs its {@link #resumeReading}.
   */
  void pauseReading();

  void resumeReading();

  /** Probes the peer, and closes the connection if it stays silent for {@code timeout}. */
  void keepAlive(Duration timeout);

  /** Ends the connection. What was sent before still goes out if the socket takes it at once. */
  void close();

  /** The I/O thread that makes this connection's calls to its dispatcher. */
  Executor executor();

  /** The owner's state for this connection, such as a session. */
  @Nullable Object attachment();

  void attach(Object attachment);
}
