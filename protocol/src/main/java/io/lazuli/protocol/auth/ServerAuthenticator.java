package io.lazuli.protocol.auth;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityType;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Finds out who dials us. Called on I/O threads; never blocks. */
public interface ServerAuthenticator {
  /** The methods accepted from a peer that claims to be of a type. */
  List<AuthMethod> methods(EntityType peerType);

  Handshake begin(AuthMethod method);

  /** One attempt. */
  interface Handshake {
    /** Takes the peer's next word. Throws, or fails with, {@link AuthException} to refuse it. */
    CompletableFuture<Step> next(byte[] payload);
  }

  /** The server's answer to one word of the peer. */
  sealed interface Step {}

  /** The peer must answer this first. */
  record Challenge(ByteString payload) implements Step {}

  /** The peer is accepted. The secrets are empty without cephx. */
  record Accepted(Identity identity, ByteString payload, Optional<SessionSecrets> secrets)
      implements Step {}
}
