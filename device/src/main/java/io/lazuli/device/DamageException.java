package io.lazuli.device;

import java.io.IOException;

/** A stored structure fails its checksum or makes no sense. The message names it. */
public final class DamageException extends IOException {
  private static final long serialVersionUID = 1;

  public DamageException(String message) {
    super(message);
  }

  public DamageException(String message, Throwable cause) {
    super(message, cause);
  }
}
