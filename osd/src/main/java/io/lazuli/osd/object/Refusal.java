package io.lazuli.osd.object;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;

/**
 * An everyday "no" to a client, such as a missing object. It has no stack trace, so it is cheap.
 */
public final class Refusal extends ErrnoException {
  private static final long serialVersionUID = 1L;

  public Refusal(Errno errno) {
    super(errno, errno.description());
  }

  /** Refuses unless the condition holds. */
  public static void unless(boolean condition, Errno errno) {
    if (!condition) {
      throw new Refusal(errno);
    }
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
