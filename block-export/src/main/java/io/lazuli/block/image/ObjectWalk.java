package io.lazuli.block.image;

import io.lazuli.block.format.Layout;
import io.lazuli.rados.Rados;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/** Does something to a run of objects, a few at a time. */
final class ObjectWalk {
  private static final int IN_FLIGHT = 16;

  private ObjectWalk() {}

  /** Blocks. Even after a failure, nothing is in flight when it returns. */
  static void over(
      Layout layout,
      long first,
      long end,
      ProgressListener progress,
      LongFunction<CompletableFuture<?>> action) {
    Queue<CompletableFuture<?>> inFlight = new ArrayDeque<>();
    long total = (end - first) << layout.order();
    try {
      for (long object = first; object < end || !inFlight.isEmpty(); ) {
        if (object < end && inFlight.size() < IN_FLIGHT) {
          inFlight.add(action.apply(object++));
        } else {
          Rados.await(inFlight.remove());
          progress.update((object - first - inFlight.size()) << layout.order(), total);
        }
      }
    } finally {
      inFlight.forEach(request -> request.handle((result, failure) -> true).join());
    }
  }
}
