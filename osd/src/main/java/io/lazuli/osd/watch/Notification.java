package io.lazuli.osd.watch;

import static io.lazuli.protocol.encoding.Errno.ETIMEDOUT;

import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.WatchEvent;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One notify, from when the watchers are told until all have answered or its time is up. */
final class Notification {

  private static final Comparator<Watcher> BY_CLIENT =
      Comparator.comparing(Watcher::client).thenComparing(Watcher::cookie, Long::compareUnsigned);

  private final long id;
  private final ClientLink notifier;
  private final long cookie;
  private final ByteString payload;
  private final long deadlineNanos;
  private final Map<Watcher.Key, Watch> awaited = new TreeMap<>();
  private final SortedMap<Watcher, ByteString> answers = new TreeMap<>(BY_CLIENT);
  private long heldBytes;

  Notification(long id, ClientLink notifier, long cookie, ByteString payload, long deadlineNanos) {
    this.id = id;
    this.notifier = notifier;
    this.cookie = cookie;
    this.payload = payload;
    this.deadlineNanos = deadlineNanos;
    heldBytes = (long) Watches.BYTES_PER_NOTIFICATION + payload.length();
  }

  long id() {
    return id;
  }

  long heldBytes() {
    return heldBytes;
  }

  WatchEvent eventFor(long watchCookie) {
    return WatchEvent.notification(watchCookie, id, payload, notifier.id().number());
  }

  void await(Watch watch) {
    awaited.put(watch.stored().key(), watch);
    heldBytes += Watches.BYTES_PER_WATCHER_TOLD;
    watch.tell(this);
  }

  /** Stops waiting for a watch, which has answered, or has ended if the answer is null. */
  void settle(Watch watch, @Nullable ByteString answer) {
    if (awaited.remove(watch.stored().key(), watch)) {
      watch.forget(this);
      if (answer != null) {
        answers.put(watch.stored(), answer);
        heldBytes += answer.length();
      }
    }
  }

  boolean isOver(long nowNanos) {
    return awaited.isEmpty() || nowNanos - deadlineNanos >= 0;
  }

  /** Tells the notifier who answered what, and who did not in time. */
  void complete() {
    awaited.values().forEach(watch -> watch.forget(this));
    List<Watcher> late = awaited.values().stream().map(Watch::stored).sorted(BY_CLIENT).toList();
    byte[] report =
        Encoder.toBytes(
            out ->
                out.map(answers, Notification::encodeWatcher, Encoder::byteString)
                    .list(late, Notification::encodeWatcher));
    int result = late.isEmpty() ? 0 : ETIMEDOUT.result();
    notifier.send(
        WatchEvent.completion(cookie, id, result, notifier.id().number(), ByteString.wrap(report)));
  }

  private static void encodeWatcher(Encoder out, Watcher watcher) {
    out.u64(watcher.client().number()).u64(watcher.cookie());
  }
}
