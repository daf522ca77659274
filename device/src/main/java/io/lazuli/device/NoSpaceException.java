package io.lazuli.device;

import java.io.IOException;

/** An allocation was refused. Nothing was taken, and freeing space cures it. */
public final class NoSpaceException extends IOException {
  private static final long serialVersionUID = 1;

  public NoSpaceException(String message) {
    super(message);
  }
}
