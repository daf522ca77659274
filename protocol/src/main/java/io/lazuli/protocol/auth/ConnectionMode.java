package io.lazuli.protocol.auth;

import java.util.Arrays;
import java.util.Optional;

/** How frames are protected once a connection is authenticated. */
public enum ConnectionMode {
  /** Checksummed, but readable and changeable by whoever is on the path. */
  CRC(1),
  /** Encrypted and authenticated with AES-128-GCM. Needs cephx. */
  SECURE(2);

  private final int code;

  ConnectionMode(int code) {
    this.code = code;
  }

  public static Optional<ConnectionMode> ofCode(int code) {
    return Arrays.stream(values()).filter(mode -> mode.code == code).findFirst();
  }

  public int code() {
    return code;
  }
}
