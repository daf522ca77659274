package io.lazuli.protocol.messenger;

import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;

/**
 * Receives what happens on connections. The calls for one connection come in order on one I/O
 * thread, never from inside a call to the connection or the messenger, and must not block. An
 * exception is logged and closes that connection alone.
 */
public interface Dispatcher {
  /**
   * The messages that this peer may send, asked once for each connection. Others are dropped
   * without being decoded, so leave daemons' messages out unless the peer is a daemon.
   */
  MessageTypes messageTypes(Peer peer);

  /** The handshake has succeeded. */
  default void opened(Connection connection) {}

  /** Takes a message over, even if it throws; see {@link Message#release}. */
  void received(Connection connection, Message message);

  /** The socket has no more messages for now: the moment to hand a batch to another thread. */
  default void endOfBatch(Connection connection) {}

  /** {@link Connection#isWritable} has become true again. */
  default void writable(Connection connection) {}

  /**
   * The last call, made once for every connection that was opened or dialled. A refused connection
   * is reported at once.
   */
  default void closed(Connection connection, CloseReason reason) {}
}
