package io.lazuli.bluestore;

import org.jspecify.annotations.Nullable;

/** A refused or failed call on an {@link ObjectStore}. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Why, with the errno that Ceph gives for it. */
  public enum Reason {
    /** No such object or collection. */
    NOT_FOUND(2),
    /** Stored bytes fail their checksum or cannot be read. The rest of the store works on. */
    DAMAGED(5),
    /** The store is closed, or has stopped because its device failed. */
    STOPPED(5),
    /** The collection exists or overlaps another. */
    EXISTS(17),
    /** An argument that can never be right. */
    INVALID(22),
    /** An object, name, key or value beyond its limit. */
    TOO_LARGE(27),
    /** No room. Reads and deletions go on. */
    NO_SPACE(28),
    /** The collection still holds objects. */
    NOT_EMPTY(39);

    private final int errno;

    Reason(int errno) {
      this.errno = errno;
    }

    /** Returns the positive Linux error number. */
    public int errno() {
      return errno;
    }
  }

  private final Reason reason;

  public StoreException(Reason reason, String message) {
    this(reason, message, null);
  }

  public StoreException(Reason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
