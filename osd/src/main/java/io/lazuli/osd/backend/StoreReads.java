package io.lazuli.osd.backend;

import io.lazuli.bluestore.StoreException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Brings the results of the store's asynchronous reads back to a PG's thread. */
public final class StoreReads {
  private StoreReads() {}

  /**
   * Calls one of the two as a task of the executor. Unlike a stage of the future, that lets their
   * exceptions stop the process.
   */
  public static <T> void whenDone(
      CompletableFuture<T> read,
      Executor executor,
      Consumer<T> done,
      Consumer<StoreException.Reason> failed) {
    CompletableFuture<T> unused =
        read.whenComplete(
            (value, failure) ->
                executor.execute(
                    () -> {
                      if (failure == null) {
                        done.accept(value);
                      } else {
                        failed.accept(reasonOf(failure));
                      }
                    }));
  }

  private static StoreException.Reason reasonOf(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof StoreException refused) {
      return refused.reason();
    }
    throw new IllegalStateException("a read of the store broke", failure);
  }
}
