package io.lazuli.protocol.auth;

import java.util.Arrays;
import java.util.Optional;

/** The ways to authenticate. */
public enum AuthMethod {
  /** Everybody is who they say and may do anything. */
  NONE(1),
  CEPHX(2);

  private final int code;

  AuthMethod(int code) {
    this.code = code;
  }

  public static Optional<AuthMethod> ofCode(int code) {
    return Arrays.stream(values()).filter(method -> method.code == code).findFirst();
  }

  public int code() {
    return code;
  }
}
