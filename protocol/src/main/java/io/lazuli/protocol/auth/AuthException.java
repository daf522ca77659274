package io.lazuli.protocol.auth;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;

/** One side refused the other's credentials. The message never holds a secret. */
public final class AuthException extends ErrnoException {
  private static final long serialVersionUID = 1L;

  /** A final refusal, with EACCES. */
  public AuthException(String message) {
    this(Errno.EACCES, message);
  }

  public AuthException(Errno errno, String message) {
    super(errno, message);
  }
}
