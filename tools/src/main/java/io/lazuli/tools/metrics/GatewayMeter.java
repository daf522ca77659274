package io.lazuli.tools.metrics;

import io.lazuli.osd.clients.RequestMeter;
import io.lazuli.s3.http.RequestObserver;
import java.util.HashMap;
import java.util.Map;

/** Counts an S3 gateway's requests, in the latency buckets of the OSDs. Thread-safe. */
public final class GatewayMeter implements RequestObserver {
  private static final int FIRST_SERVER_ERROR = 500;

  private final RequestMeter gets = new RequestMeter();
  private final RequestMeter puts = new RequestMeter();
  private final Map<Integer, Long> byStatus = new HashMap<>();

  record Totals(RequestMeter gets, RequestMeter puts, Map<Integer, Long> byStatus) {
    long requests() {
      return byStatus.values().stream().mapToLong(count -> count).sum();
    }

    long failures() {
      return byStatus.entrySet().stream()
          .filter(entry -> entry.getKey() == BROKEN_OFF || entry.getKey() >= FIRST_SERVER_ERROR)
          .mapToLong(Map.Entry::getValue)
          .sum();
    }
  }

  @Override
  public synchronized void ended(
      String method, int status, long receivedBytes, long sentBytes, long elapsedNanos) {
    byStatus.merge(status, 1L, Long::sum);
    if (method.equals("GET")) {
      gets.record(elapsedNanos, sentBytes);
    } else if (method.equals("PUT")) {
      puts.record(elapsedNanos, receivedBytes);
    }
  }

  synchronized Totals totals() {
    return new Totals(gets.copy(), puts.copy(), Map.copyOf(byStatus));
  }
}
