package io.lazuli.protocol.auth;

import io.lazuli.protocol.entity.EntityType;
import java.util.List;
import java.util.Optional;

/** Proves who we are on the connections that we dial. Called on I/O threads; never blocks. */
public interface ClientAuthenticator {
  /** The methods to try, best first. */
  List<AuthMethod> methods();

  /**
   * Starts one attempt.
   *
   * @throws AuthException if there is nothing to prove it with
   */
  Handshake begin(EntityType peerType, AuthMethod method);

  /** One attempt. Its methods throw {@link AuthException} if the server is not genuine. */
  interface Handshake {
    byte[] request();

    byte[] answer(byte[] challenge);

    /** Takes the server's last word; empty without cephx. */
    Optional<SessionSecrets> finish(long globalId, byte[] payload);
  }
}
