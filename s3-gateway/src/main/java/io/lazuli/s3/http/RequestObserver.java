package io.lazuli.s3.http;

/** Hears of every request as it ends, on the thread that served it. */
public interface RequestObserver {
  /** The status of a request whose response was not completed. */
  int BROKEN_OFF = 0;

  RequestObserver NONE = (method, status, receivedBytes, sentBytes, elapsedNanos) -> {};

  /** The bytes are those of the bodies. */
  void ended(String method, int status, long receivedBytes, long sentBytes, long elapsedNanos);

  /** A handler that tells this observer what came of the given one's work. */
  default HttpServer.Handler around(HttpServer.Handler handler) {
    return exchange -> {
      long start = System.nanoTime();
      try {
        handler.handle(exchange);
      } finally {
        exchange.tell(this, System.nanoTime() - start);
      }
    };
  }
}
