package io.lazuli.rados.internal;

import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Puts a time limit on a call to a daemon, and turns its failures into the API's. */
final class Deadlines {
  private Deadlines() {}

  /** A limit of zero is none. */
  static <T> CompletableFuture<T> within(CompletableFuture<T> call, Duration limit, String who) {
    CompletableFuture<T> limited =
        limit.isZero() ? call : call.orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS);
    return limited.exceptionally(
        failure -> {
          if (RadosException.unwrap(failure) instanceof TimeoutException) {
            throw RadosException.of(
                Errno.ETIMEDOUT,
                who + " did not answer within " + limit.toMillis() / 1000.0 + " s");
          }
          throw translate(failure);
        });
  }

  static RadosException translate(Throwable failure) {
    Throwable cause = RadosException.unwrap(failure);
    if (cause instanceof RadosException known) {
      return known;
    }
    int code = cause instanceof ErrnoException refusal ? refusal.result() : Errno.EIO.code();
    RadosException translated =
        RadosException.of(code, cause.getMessage() == null ? cause.toString() : cause.getMessage());
    translated.initCause(cause);
    return translated;
  }
}
