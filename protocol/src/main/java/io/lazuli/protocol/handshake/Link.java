package io.lazuli.protocol.handshake;

import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Peer;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Consumer;

/** The connection, as a handshake sees it. All calls are made on its I/O thread. */
public interface Link {
  InetSocketAddress remoteSocket();

  /** Whether the peer's banner was Lazuli's. */
  boolean isLazuli();

  /** Runs a task on the I/O thread, unless the connection has ended; if it throws, that ends it. */
  void execute(Runnable task);

  void send(Tag tag, Consumer<Encoder> payload);

  /** Ends the exchange in the clear and returns its bytes. Later frames are in the given mode. */
  Transcript protect(ConnectionMode mode, Optional<SessionSecrets> secrets);

  void established(Peer peer);

  void fail(CloseReason.Kind kind, String detail);
}
