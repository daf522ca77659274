package io.lazuli.osd.watch;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.ByteString;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The watches of one placement group.
 *
 * <p>A new primary does not search for watched objects. It learns of an object's watchers from the
 * first request to that object, and gives each its full time-out to reconnect.
 */
public final class Watches {
  public static final int DEFAULT_TIMEOUT_SECONDS = 30;

  /** For a notification and for each answer to it. */
  public static final int MAX_PAYLOAD_BYTES = 4 << 20;

  /** What a notification in progress counts for, besides its payload and answers. */
  public static final int BYTES_PER_NOTIFICATION = 4096;

  /** What it counts for besides, for each watcher that it waits for. */
  public static final int BYTES_PER_WATCHER_TOLD = 256;

  /** Each watcher is sent a copy of its own. */
  public static final long MAX_PAYLOAD_BYTES_TO_ALL = 64L << 20;

  private static final Duration SWEEP_PERIOD = Duration.ofMillis(250);

  private final OpsHost host;
  private final Map<ObjectId, SortedMap<Watcher.Key, Watch>> byObject = new LinkedHashMap<>();
  private final Map<Long, Notification> notifications = new LinkedHashMap<>();
  private final NotifyBudget budget;
  private int lastNotifyNumber;

  /** Identifies the sweep that is scheduled, so that one from an earlier interval does nothing. */
  private @Nullable Object nextSweep;

  public Watches(OpsHost host, NotifyBudget budget) {
    this.budget = budget;
    this.host = host;
  }

  /** Forgets everything, silently: clients see the new interval in the map and register again. */
  public void clear() {
    byObject.clear();
    notifications.values().forEach(notification -> budget.add(-notification.heldBytes()));
    notifications.clear();
    nextSweep = null;
  }

  /**
   * Brings an object's live watches in line with the stored ones, and tells those that are gone.
   */
  public void observe(ObjectId object, List<Watcher> stored) {
    if (stored.isEmpty() && (byObject.isEmpty() || !byObject.containsKey(object))) {
      return;
    }
    SortedMap<Watcher.Key, Watch> old = byObject.getOrDefault(object, new TreeMap<>());
    SortedMap<Watcher.Key, Watch> current = new TreeMap<>();
    for (Watcher watcher : stored) {
      Watch known = old.remove(watcher.key());
      current.put(watcher.key(), known != null ? known : new Watch(watcher, host.nowNanos()));
    }
    if (current.isEmpty()) {
      byObject.remove(object);
    } else {
      byObject.put(object, current);
      scheduleSweep();
    }
    old.values().forEach(watch -> end(watch, true));
  }

  public void connect(ObjectId object, long cookie, ClientLink client, boolean willPing) {
    Watch watch = find(object, cookie, client);
    if (watch != null) {
      watch.connect(client, willPing, host.nowNanos());
    }
  }

  /** Ends a watch at its client's wish. Call it before {@link #observe} sees the watcher gone. */
  public void unwatch(ObjectId object, long cookie, ClientLink client) {
    Watch watch = find(object, cookie, client);
    if (watch != null) {
      watchesOf(object).remove(watch.stored().key());
      end(watch, false);
    }
  }

  public boolean isConnected(ObjectId object, long cookie, ClientLink client) {
    Watch watch = find(object, cookie, client);
    return watch != null && watch.isConnected();
  }

  public void ping(ObjectId object, long cookie, ClientLink client) {
    Watch watch = find(object, cookie, client);
    if (watch != null) {
      watch.heard(host.nowNanos());
    }
  }

  /** Whether the notifications in progress leave room for so many more bytes. */
  public boolean hasRoomFor(long bytes) {
    return budget.hasRoomFor(bytes);
  }

  /** An id that no earlier primary has used, since each has a later epoch. */
  public long newNotifyId() {
    return (long) host.map().epoch().value() << Integer.SIZE
        | Integer.toUnsignedLong(++lastNotifyNumber);
  }

  public void startNotify(
      ObjectId object,
      long id,
      long cookie,
      ByteString payload,
      Duration timeout,
      ClientLink notifier) {
    long now = host.nowNanos();
    Notification notification =
        new Notification(id, notifier, cookie, payload, now + timeout.toNanos());
    notifications.put(id, notification);
    for (Watch watch : watchesOf(object).values()) {
      if (!isDead(watch, now)) {
        notification.await(watch);
      }
    }
    budget.add(notification.heldBytes());
    completeIfOver(notification);
  }

  public void acknowledge(
      ObjectId object, long id, long cookie, ByteString answer, ClientLink client) {
    Watch watch = find(object, cookie, client);
    Notification notification = notifications.get(id);
    if (watch != null && notification != null) {
      settle(notification, watch, answer);
    }
  }

  /** Ends the notifications whose time is up, and the watches of silent or fenced clients. */
  public void sweep() {
    List.copyOf(notifications.values()).forEach(this::completeIfOver);
    long now = host.nowNanos();
    for (ObjectId object : List.copyOf(byObject.keySet())) {
      List<Watch> dead =
          watchesOf(object).values().stream()
              .filter(watch -> !watch.isBeingRemoved() && isDead(watch, now))
              .toList();
      if (!dead.isEmpty()) {
        dead.forEach(watch -> watch.setBeingRemoved(true));
        host.submit(object, new Expiry(object, dead));
      }
    }
  }

  private void scheduleSweep() {
    if (nextSweep != null || byObject.isEmpty()) {
      return;
    }
    Object ticket = new Object();
    nextSweep = ticket;
    host.schedule(
        SWEEP_PERIOD,
        () -> {
          if (ticket.equals(nextSweep)) {
            nextSweep = null;
            sweep();
            scheduleSweep();
          }
        });
  }

  private boolean isDead(Watch watch, long nowNanos) {
    return watch.hasTimedOut(nowNanos) || host.map().isBlocklisted(watch.stored().address());
  }

  private void end(Watch watch, boolean tellClient) {
    watch.end(tellClient).forEach(notification -> settle(notification, watch, null));
  }

  private void settle(Notification notification, Watch watch, @Nullable ByteString answer) {
    long before = notification.heldBytes();
    notification.settle(watch, answer);
    budget.add(notification.heldBytes() - before);
    completeIfOver(notification);
  }

  private void completeIfOver(Notification notification) {
    if (notification.isOver(host.nowNanos()) && notifications.remove(notification.id()) != null) {
      budget.add(-notification.heldBytes());
      notification.complete();
    }
  }

  private @Nullable Watch find(ObjectId object, long cookie, ClientLink client) {
    return watchesOf(object).get(new Watcher.Key(cookie, client.id()));
  }

  private SortedMap<Watcher.Key, Watch> watchesOf(ObjectId object) {
    return byObject.getOrDefault(object, Collections.emptySortedMap());
  }

  /** Takes dead watchers from the stored object, unless they have come back while this waited. */
  private final class Expiry implements ObjectTask {
    private final ObjectId object;
    private final List<Watch> dead;
    private List<Watcher> remaining = List.of();

    Expiry(ObjectId object, List<Watch> dead) {
      this.object = object;
      this.dead = dead;
    }

    @Override
    public boolean writes() {
      return true;
    }

    @Override
    public Outcome execute(ObjectView view, WriteVersion version) {
      ObjectState head = view.state(HEAD);
      if (head == null) {
        return Outcome.Done.of(null);
      }
      Set<Watcher> gone =
          dead.stream()
              .filter(watch -> isDead(watch, host.nowNanos()))
              .map(Watch::stored)
              .collect(Collectors.toSet());
      remaining = head.watchers().stream().filter(watcher -> !gone.contains(watcher)).toList();
      boolean changed = remaining.size() < head.watchers().size();
      return Outcome.Done.of(
          changed
              ? Mutation.of(
                  head, head.restamped(version, head.snapSet(), remaining), new ArrayList<>())
              : null);
    }

    @Override
    public void committed() {
      observe(object, remaining);
    }

    @Override
    public void close() {
      dead.forEach(watch -> watch.setBeingRemoved(false));
    }
  }
}
