package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EMLINK;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.ENOTCONN;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;
import static io.lazuli.protocol.encoding.Errno.ETIMEDOUT;

import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.watch.Watches;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The steps of watch and notify. What they do to connections waits until the request commits. */
final class WatchSteps {
  private WatchSteps() {}

  static void watch(Run run, OpArguments arguments) {
    run.object.requireStored();
    StepContext context = run.context;
    Watches watches = context.watches();
    long cookie = arguments.cookie();
    Watcher.Key key = new Watcher.Key(cookie, context.client().id());
    boolean isStored =
        run.object.watchers().stream().anyMatch(watcher -> watcher.key().equals(key));
    switch (arguments.watchKind()) {
      case OpFlags.Watch.WATCH, OpFlags.Watch.LEGACY_WATCH -> {
        if (!isStored) {
          add(run, cookie, arguments.watchTimeoutSeconds());
        }
        boolean willPing = arguments.watchKind() == OpFlags.Watch.WATCH;
        run.afterCommit(() -> watches.connect(context.head(), cookie, context.client(), willPing));
      }
      case OpFlags.Watch.RECONNECT -> {
        Refusal.unless(isStored, ENOTCONN);
        run.afterCommit(() -> watches.connect(context.head(), cookie, context.client(), true));
      }
      case OpFlags.Watch.PING -> {
        Refusal.unless(isStored, ENOTCONN);
        Refusal.unless(watches.isConnected(context.head(), cookie, context.client()), ETIMEDOUT);
        run.afterCommit(() -> watches.ping(context.head(), cookie, context.client()));
      }
      case OpFlags.Watch.UNWATCH -> {
        if (isStored) {
          run.object.setWatchers(
              run.object.watchers().stream()
                  .filter(watcher -> !watcher.key().equals(key))
                  .toList());
          run.onUnwatch(() -> watches.unwatch(context.head(), cookie, context.client()));
        }
      }
      default -> throw new Refusal(EOPNOTSUPP);
    }
  }

  static void notifyWatchers(Run run, OsdOp step) {
    Decoder in = step.inputDecoder();
    in.skip(Integer.BYTES); // A protocol version that nothing reads.
    Duration timeout = Duration.ofSeconds(Integer.toUnsignedLong(orDefault(in.u32())));
    StepContext context = run.context;
    ByteString payload = payload(run, in);
    Refusal.unless(
        (long) payload.length() * run.object.watchers().size() <= Watches.MAX_PAYLOAD_BYTES_TO_ALL,
        EMSGSIZE);
    run.object.chargeHeap(
        (long) Watches.BYTES_PER_WATCHER_TOLD * run.object.watchers().size(), EBUSY);
    Refusal.unless(
        context
            .watches()
            .hasRoomFor(
                run.heapBytes() + run.effectCount() * (long) Watches.BYTES_PER_NOTIFICATION),
        EBUSY);
    long id = context.watches().newNotifyId();
    run.output(out -> out.u64(id));
    run.afterCommit(
        () ->
            context
                .watches()
                .startNotify(
                    context.head(),
                    id,
                    step.arguments().cookie(),
                    payload,
                    timeout,
                    context.client()));
  }

  static void acknowledge(Run run, Decoder in) {
    long id = in.u64();
    long cookie = in.u64();
    StepContext context = run.context;
    ByteString answer = in.hasRemaining() ? payload(run, in) : ByteString.EMPTY;
    // An empty answer is always taken, since answers are what frees the room.
    Refusal.unless(answer.isEmpty() || context.watches().hasRoomFor(run.heapBytes()), EBUSY);
    run.afterCommit(
        () -> context.watches().acknowledge(context.head(), id, cookie, answer, context.client()));
  }

  /** A fenced client is left out at once, though its removal may not be stored yet. */
  static void list(Run run) {
    OsdMap map = run.context.host().map();
    List<Watcher> watchers =
        run.object.watchers().stream()
            .filter(watcher -> !map.isBlocklisted(watcher.address()))
            .toList();
    run.chargedOutput(out -> out.versioned(1, 1, body -> body.list(watchers, WatchSteps::encode)));
  }

  private static void add(Run run, long cookie, int timeoutSeconds) {
    ClientLink client = run.context.client();
    List<Watcher> watchers = new ArrayList<>(run.object.watchers());
    Refusal.unless(watchers.size() < Limits.WATCHERS_PER_OBJECT, EMLINK);
    watchers.add(new Watcher(client.id(), cookie, orDefault(timeoutSeconds), client.address()));
    watchers.sort(Comparator.comparing(Watcher::key));
    run.object.setWatchers(watchers);
  }

  private static ByteString payload(Run run, Decoder in) {
    Refusal.unless(in.remaining() - Integer.BYTES <= Watches.MAX_PAYLOAD_BYTES, EMSGSIZE);
    run.object.chargeHeap(in.remaining(), EMSGSIZE);
    return in.byteString();
  }

  private static int orDefault(int timeoutSeconds) {
    return timeoutSeconds == 0 ? Watches.DEFAULT_TIMEOUT_SECONDS : timeoutSeconds;
  }

  private static void encode(Encoder out, Watcher watcher) {
    int mark = out.begin(2, 1);
    watcher.client().encode(out);
    watcher.address().encode(out.u64(watcher.cookie()).u32(watcher.timeoutSeconds()));
    out.end(mark);
  }
}
