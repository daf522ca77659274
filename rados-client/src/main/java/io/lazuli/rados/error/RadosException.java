package io.lazuli.rados.error;

import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * A request failed. The message is one line that names the object and the cause. The failures that
 * programs usually handle have subclasses; {@link #errno} tells all of them apart.
 */
public class RadosException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int code;

  private RadosException(int code, String message) {
    super(message);
    this.code = code;
  }

  /** The exception of the right class for an errno. */
  public static RadosException of(Errno errno, String message) {
    return of(errno.code(), message);
  }

  /** The exception of the right class for an error number of either sign. */
  public static RadosException of(int number, String message) {
    int code = Math.abs(number);
    return switch (Errno.of(code)) {
      case ENOENT, ENODATA -> new NotFound(code, message);
      case EEXIST -> new AlreadyExists(code, message);
      case EPERM, EACCES -> new AccessDenied(code, message);
      case ENOSPC, EDQUOT -> new NoSpace(code, message);
      case EBUSY -> new Busy(code, message);
      case ETIMEDOUT -> new TimedOut(code, message);
      case ESHUTDOWN -> new Fenced(code, message);
      default -> new RadosException(code, message);
    };
  }

  /** Strips the wrappers that a future puts around a failure. */
  public static Throwable unwrap(Throwable failure) {
    Throwable current = failure;
    while ((current instanceof CompletionException || current instanceof ExecutionException)
        && current.getCause() != null) {
      current = current.getCause();
    }
    return current;
  }

  /** Whether a future's failure, wrapped or not, is this errno. */
  public static boolean is(@Nullable Throwable failure, Errno errno) {
    return failure != null && unwrap(failure) instanceof RadosException e && e.errno() == errno;
  }

  /** What went wrong. */
  public final Errno errno() {
    return Errno.of(code);
  }

  /** The positive error number. */
  public final int code() {
    return code;
  }

  /** No such pool, object, snapshot (ENOENT) or xattr (ENODATA). */
  public static final class NotFound extends RadosException {
    private static final long serialVersionUID = 1L;

    private NotFound(int code, String message) {
      super(code, message);
    }
  }

  /** What was to be created is there already. */
  public static final class AlreadyExists extends RadosException {
    private static final long serialVersionUID = 1L;

    private AlreadyExists(int code, String message) {
      super(code, message);
    }
  }

  /** The key is wrong, or its capabilities do not cover the request. */
  public static final class AccessDenied extends RadosException {
    private static final long serialVersionUID = 1L;

    private AccessDenied(int code, String message) {
      super(code, message);
    }
  }

  /** The cluster is full, or the pool has reached its quota. */
  public static final class NoSpace extends RadosException {
    private static final long serialVersionUID = 1L;

    private NoSpace(int code, String message) {
      super(code, message);
    }
  }

  /** Another client holds the lock, or still uses the thing. */
  public static final class Busy extends RadosException {
    private static final long serialVersionUID = 1L;

    private Busy(int code, String message) {
      super(code, message);
    }
  }

  /** No answer came in time. A write may still take effect, once at most. */
  public static final class TimedOut extends RadosException {
    private static final long serialVersionUID = 1L;

    private TimedOut(int code, String message) {
      super(code, message);
    }
  }

  /** This client is closed or on the blocklist. Only a new connection can go on. */
  public static final class Fenced extends RadosException {
    private static final long serialVersionUID = 1L;

    private Fenced(int code, String message) {
      super(code, message);
    }
  }

  /** A comparison or a version assertion did not hold, so the operation changed nothing. */
  public static final class GuardFailed extends RadosException {
    private static final long serialVersionUID = 1L;

    private final long mismatchOffset;

    /** Takes the {@link #mismatchOffset}, or -1. */
    public GuardFailed(Errno errno, long mismatchOffset, String message) {
      super(errno.code(), message);
      this.mismatchOffset = mismatchOffset;
    }

    /** For a comparison of data, the index of the first byte that differs; otherwise -1. */
    public long mismatchOffset() {
      return mismatchOffset;
    }
  }
}
