package io.lazuli.rados;

import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.Step;
import java.util.concurrent.CompletableFuture;

/**
 * What one step of an {@link Operation} returns. It is there once the operation has succeeded.
 *
 * @param <T> the type of the value
 */
public final class Output<T> {
  private final Step<T> step;

  Output(Step<T> step) {
    this.step = step;
  }

  /**
   * The value.
   *
   * @throws RadosException if the step was {@linkplain Operation#mayFail allowed to fail} and did
   * @throws IllegalStateException if the operation has not succeeded
   */
  public T get() {
    return step.value();
  }

  /** Whether {@link #get} has a value. */
  public boolean isPresent() {
    return step.hasValue();
  }

  /** The value as a future. A buffer that nobody waits for any more is released. */
  CompletableFuture<T> after(CompletableFuture<Long> execution) {
    CompletableFuture<T> result = new CompletableFuture<>();
    var unused =
        execution.whenComplete(
            (version, failure) -> {
              if (failure != null) {
                result.completeExceptionally(failure);
              } else if (!step.hasValue()) {
                result.completeExceptionally(step.failure());
              } else if (!result.complete(step.value())) {
                step.discardValue();
              }
            });
    return result;
  }
}
