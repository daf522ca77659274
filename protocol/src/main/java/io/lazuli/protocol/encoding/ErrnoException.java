package io.lazuli.protocol.encoding;

/** A failure with the error number that a Ceph peer gave, or is to be given. */
public class ErrnoException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Errno errno;

  public ErrnoException(Errno errno, String message) {
    super(message);
    this.errno = errno;
  }

  public Errno errno() {
    return errno;
  }

  /** The negative number, as in a reply. */
  public int result() {
    return errno.result();
  }
}
