package io.lazuli.protocol.monclient;

import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.Connection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Requests that wait for an answer, in the order made. The I/O thread's. */
final class PendingRequests {
  /** Makes a request anew for each session. */
  @FunctionalInterface
  interface Request {
    Message make(long tid, UUID fsid);
  }

  private record Entry<R extends Message>(
      Request request, Class<R> replyType, CompletableFuture<?> future, Consumer<R> onReply) {
    void offer(Message reply) {
      if (replyType.isInstance(reply)) {
        onReply.accept(replyType.cast(reply));
      }
    }
  }

  private final Map<Long, Entry<?>> entries = new LinkedHashMap<>();
  private long lastTid;

  /** Returns the request's tid. */
  <R extends Message, T> long add(
      Request request, Class<R> replyType, Function<R, T> result, CompletableFuture<T> future) {
    entries.put(
        ++lastTid,
        new Entry<>(request, replyType, future, reply -> future.complete(result.apply(reply))));
    return lastTid;
  }

  void remove(long tid) {
    entries.remove(tid);
  }

  void answer(long tid, Message reply) {
    Entry<?> entry = entries.get(tid);
    if (entry != null) {
      entry.offer(reply);
    }
  }

  void sendAll(Connection session, UUID fsid) {
    entries.forEach(
        (tid, entry) -> {
          if (!entry.future().isDone()) {
            session.send(entry.request().make(tid, fsid));
          }
        });
  }

  void failAll(ErrnoException cause) {
    List<Entry<?>> all = List.copyOf(entries.values());
    entries.clear();
    all.forEach(entry -> entry.future().completeExceptionally(cause));
  }
}
