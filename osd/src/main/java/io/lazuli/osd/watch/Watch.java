package io.lazuli.osd.watch;

import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.op.WatchEvent;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The live side of one stored {@link Watcher}. */
final class Watch {
  private final Watcher stored;
  private final Set<Notification> unanswered = new LinkedHashSet<>();
  private @Nullable ClientLink link;
  private boolean pings = true;
  private long lastHeardNanos;
  private boolean beingRemoved;

  Watch(Watcher stored, long nowNanos) {
    this.stored = stored;
    lastHeardNanos = nowNanos;
  }

  Watcher stored() {
    return stored;
  }

  boolean isConnected() {
    return link != null && link.isOpen();
  }

  /** A client that comes back on a new connection is told again what it has not answered. */
  void connect(ClientLink client, boolean willPing, long nowNanos) {
    boolean isNew = !client.equals(link);
    link = client;
    pings = willPing;
    lastHeardNanos = nowNanos;
    if (isNew) {
      unanswered.forEach(this::send);
    }
  }

  void heard(long nowNanos) {
    lastHeardNanos = nowNanos;
  }

  /** The oldest clients do not ping; for them an open connection is the sign of life. */
  boolean hasTimedOut(long nowNanos) {
    if (!pings && isConnected()) {
      lastHeardNanos = nowNanos;
    }
    return nowNanos - lastHeardNanos
        > TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(stored.timeoutSeconds()));
  }

  boolean isBeingRemoved() {
    return beingRemoved;
  }

  void setBeingRemoved(boolean value) {
    beingRemoved = value;
  }

  void tell(Notification notification) {
    unanswered.add(notification);
    send(notification);
  }

  void forget(Notification notification) {
    unanswered.remove(notification);
  }

  /** Ends the watch, and returns the notifications that it will now never answer. */
  List<Notification> end(boolean tellClient) {
    if (tellClient && link != null) {
      link.send(WatchEvent.disconnection(stored.cookie()));
    }
    return List.copyOf(unanswered);
  }

  private void send(Notification notification) {
    if (link != null) {
      link.send(notification.eventFor(stored.cookie()));
    }
  }
}
