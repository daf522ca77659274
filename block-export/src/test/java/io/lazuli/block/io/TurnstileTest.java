package io.lazuli.block.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TurnstileTest {
  private final Turnstile turnstile = new Turnstile();

  @Test
  void anExclusiveTaskWaitsForThoseBeforeItAndHoldsUpThoseAfter() {
    List<String> started = new ArrayList<>();
    CompletableFuture<Boolean> first = new CompletableFuture<>();
    CompletableFuture<Boolean> second = new CompletableFuture<>();
    List<CompletableFuture<Boolean>> results =
        List.of(
            turnstile.shared(() -> first),
            turnstile.shared(() -> completedFuture(started.add("beside"))),
            turnstile.exclusive(() -> started.add("alone") ? second : null),
            turnstile.shared(() -> completedFuture(started.add("after"))));

    assertThat(started).containsExactly("beside");
    first.complete(true);
    assertThat(started).containsExactly("beside", "alone");
    second.completeExceptionally(new IllegalStateException());
    assertThat(results.get(2)).isCompletedExceptionally();
    assertThat(results.get(3)).isCompleted();
  }

  @Test
  void aLongQueueOfInstantTasksDoesNotOverflowTheStack() {
    CompletableFuture<Integer> first = new CompletableFuture<>();
    List<CompletableFuture<Integer>> results =
        IntStream.range(0, 100_000)
            .mapToObj(i -> turnstile.exclusive(() -> i == 0 ? first : completedFuture(i)))
            .toList();
    first.complete(0);
    assertThat(results.get(99_999)).isCompletedWithValue(99_999);
  }
}
