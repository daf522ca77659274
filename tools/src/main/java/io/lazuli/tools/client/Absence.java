package io.lazuli.tools.client;

import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** For requests to objects that need not exist. */
public final class Absence {
  private Absence() {}

  /** The request's result, or none if it failed with ENOENT. */
  public static <T> CompletableFuture<Optional<T>> tolerated(CompletableFuture<T> request) {
    return request.handle(
        (result, failure) -> {
          if (failure != null && !RadosException.is(failure, Errno.ENOENT)) {
            throw new CompletionException(RadosException.unwrap(failure));
          }
          return Optional.ofNullable(result);
        });
  }
}
