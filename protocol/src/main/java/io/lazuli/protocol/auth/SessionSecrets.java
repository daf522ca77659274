package io.lazuli.protocol.auth;

/** What a cephx handshake leaves on both sides: a key to sign it, and the secret of secure mode. */
public final class SessionSecrets {
  /** An AES key and two GCM nonces. */
  public static final int CONNECTION_SECRET_BYTES = 40;

  private final CryptoKey sessionKey;
  private final byte[] connectionSecret;

  public SessionSecrets(CryptoKey sessionKey, byte[] connectionSecret) {
    this.sessionKey = sessionKey;
    this.connectionSecret = connectionSecret.clone();
  }

  public CryptoKey sessionKey() {
    return sessionKey;
  }

  /** May be empty in crc mode. */
  public byte[] connectionSecret() {
    return connectionSecret.clone();
  }
}
