package io.lazuli.osd.clients;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The requests that one shard has not answered yet, oldest first. Used on the shard's thread. */
public final class RequestsInFlight {
  private static final Logger LOG = LoggerFactory.getLogger(RequestsInFlight.class);
  private static final int MAX_LOGGED_AT_ONCE = 5;

  private final RequestMeter reads = new RequestMeter();
  private final RequestMeter writes = new RequestMeter();
  private @Nullable ActiveRequest oldest;
  private @Nullable ActiveRequest newest;
  private long bytes;
  private long writtenOffBytes;

  /** Keeps a request until it ends. */
  public void add(ActiveRequest request) {
    bytes += request.cost();
    request.list = this;
    request.older = newest;
    if (newest == null) {
      oldest = request;
    } else {
      newest.newer = request;
    }
    newest = request;
  }

  /** The answered requests that changed nothing. */
  public RequestMeter reads() {
    return reads;
  }

  /** The answered requests that could change something. */
  public RequestMeter writes() {
    return writes;
  }

  /** The requests of at least this age. */
  public List<ActiveRequest> olderThan(Duration age, long nowNanos) {
    List<ActiveRequest> found = new ArrayList<>();
    for (ActiveRequest request = oldest;
        request != null && request.age(nowNanos).compareTo(age) >= 0;
        request = request.newer) {
      found.add(request);
    }
    return found;
  }

  /** Counts the slow requests, and logs a few of those that have just become so. */
  public int complain(Duration complaintTime, long nowNanos) {
    List<ActiveRequest> slow = olderThan(complaintTime, nowNanos);
    int fresh = 0;
    for (ActiveRequest request : slow) {
      if (!request.wasReportedSlow && ++fresh <= MAX_LOGGED_AT_ONCE) {
        LOG.warn(
            "slow request {}, {} ms old, {}",
            request,
            request.age(nowNanos).toMillis(),
            request.state());
      }
      request.wasReportedSlow = true;
    }
    if (fresh > MAX_LOGGED_AT_ONCE) {
      LOG.warn("{} more requests have become slow", fresh - MAX_LOGGED_AT_ONCE);
    }
    return slow.size();
  }

  /** What the requests were charged. */
  long bytes() {
    return bytes;
  }

  /** Stops charging clients for abandoned requests that cannot end yet, up to a total. */
  void writeOffAbandoned(long maxBytes) {
    for (ActiveRequest request = oldest;
        request != null && writtenOffBytes < maxBytes;
        request = request.newer) {
      if (request.isAbandoned() && !request.isWrittenOff()) {
        writtenOffBytes += request.cost();
        request.writeOff();
      }
    }
  }

  void remove(ActiveRequest request) {
    bytes -= request.cost();
    writtenOffBytes -= request.isWrittenOff() ? request.cost() : 0;
    if (request.older == null) {
      oldest = request.newer;
    } else {
      request.older.newer = request.newer;
    }
    if (request.newer == null) {
      newest = request.older;
    } else {
      request.newer.older = request.older;
    }
    request.older = null;
    request.newer = null;
  }
}
