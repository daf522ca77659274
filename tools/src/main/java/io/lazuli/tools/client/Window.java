package io.lazuli.tools.client;

import io.lazuli.rados.Rados;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** Keeps a few requests in flight, and takes their results in the order of the requests. */
public final class Window<T> {
  /** What is done with each result, on the thread that uses the window. */
  public interface Sink<T> {
    void accept(T result) throws IOException;
  }

  private final Queue<CompletableFuture<T>> inFlight = new ArrayDeque<>();
  private final int size;
  private final Sink<T> sink;

  public Window(int size, Sink<T> sink) {
    this.size = size;
    this.sink = sink;
  }

  /** Returns when there is room for another request. */
  public void add(CompletableFuture<T> request) throws IOException {
    inFlight.add(request);
    if (inFlight.size() >= size) {
      takeOldest();
    }
  }

  /** Waits for the oldest request, of which there must be one. */
  public void takeOldest() throws IOException {
    sink.accept(Rados.await(inFlight.remove()));
  }

  public void drain() throws IOException {
    while (!inFlight.isEmpty()) {
      takeOldest();
    }
  }
}
