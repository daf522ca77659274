package io.lazuli.osd.clients;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What waits for the sockets of all clients that are behind in reading. Beyond a limit, those that
 * have been behind for longest lose their connections, and ask again. Thread-safe.
 */
final class UnsentReplies {
  private final long limitBytes;

  /** What each was sent since it fell behind, in the order in which they did. */
  private final Map<ClientSession, Long> behind = new LinkedHashMap<>();

  private long totalBytes;

  UnsentReplies(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** Counts a message, and returns the sessions that must end to make room for it. */
  synchronized List<ClientSession> add(ClientSession session, long bytes) {
    List<ClientSession> evicted = new ArrayList<>(0);
    Iterator<Map.Entry<ClientSession, Long>> oldestFirst = behind.entrySet().iterator();
    while (totalBytes > limitBytes) {
      Map.Entry<ClientSession, Long> oldest = oldestFirst.next();
      evicted.add(oldest.getKey());
      totalBytes -= oldest.getValue();
      oldestFirst.remove();
    }
    behind.merge(session, bytes, Long::sum);
    totalBytes += bytes;
    return evicted;
  }

  synchronized void forget(ClientSession session) {
    Long bytes = behind.remove(session);
    totalBytes -= bytes == null ? 0 : bytes;
  }
}
