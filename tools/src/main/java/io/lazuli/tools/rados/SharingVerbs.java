package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.rados.Operation;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import io.lazuli.rados.watch.Notification;
import io.lazuli.rados.watch.NotifyResult;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.WatchListener;
import io.lazuli.rados.watch.Watcher;
import io.lazuli.rados.watch.WatcherId;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.client.Times;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The verbs for clients that share an object: watch, notify and advisory locks. */
final class SharingVerbs {
  private static final Duration NOTIFY_TIMEOUT = Duration.ofSeconds(10);

  private SharingVerbs() {}

  static void watch(RadosCommand command, List<String> arguments) throws IOException {
    Printer out = command.out();
    WatchListener listener =
        new WatchListener() {
          @Override
          public Bytes onNotify(Notification notification) {
            out.text(
                "NOTIFY from " + notification.sender() + "\n" + HexDump.of(notification.payload()));
            out.flush();
            return notification.payload();
          }

          @Override
          public void onLost(RadosException cause) {
            command.complain(String.valueOf(cause.getMessage()));
          }
        };
    Watch watch = await(command.pool().watch(arguments.get(0), listener));
    try (watch) {
      out.line("press enter to exit...");
      out.flush();
      int typed = System.in.read();
      while (typed >= 0 && typed != '\n') {
        typed = System.in.read();
      }
    }
  }

  /** As the stock tool does, sends the message with its length before it. */
  static void notifyWatchers(RadosCommand command, List<String> arguments) {
    Bytes message = Bytes.of(arguments.get(1));
    ByteBuf payload = Unpooled.buffer().writeIntLE(message.length()).writeBytes(message.toArray());
    NotifyResult result =
        await(
            command.pool().notifyWatchers(arguments.get(0), Bytes.copyOf(payload), NOTIFY_TIMEOUT));
    result
        .acknowledged()
        .forEach(
            (watcher, reply) ->
                command
                    .out()
                    .text(
                        "reply "
                            + describe(watcher)
                            + " : "
                            + reply.length()
                            + " bytes\n"
                            + HexDump.of(reply)));
    result.timedOut().forEach(watcher -> command.out().line("timeout " + describe(watcher)));
    if (!result.timedOut().isEmpty()) {
      throw RadosException.of(
          Errno.ETIMEDOUT, result.timedOut().size() + " watchers did not answer");
    }
  }

  static void listWatchers(RadosCommand command, List<String> arguments) {
    for (Watcher watcher : await(command.pool().query(arguments.get(0), Operation::listWatchers))) {
      command
          .out()
          .line(
              "watcher="
                  + watcher.address()
                  + " client."
                  + watcher.id().client()
                  + " cookie="
                  + Long.toUnsignedString(watcher.id().cookie()));
    }
  }

  static void listLocks(RadosCommand command, List<String> arguments) {
    ObjectNode root = Format.object().put("objname", arguments.get(0));
    ArrayNode locks = root.putArray("locks");
    for (String name : await(command.pool().locks().list(arguments.get(0)))) {
      locks.addObject().put("name", name);
    }
    command.out().json(root, command.format());
  }

  static void lock(RadosCommand command, List<String> arguments) {
    LockRequest request =
        switch (command.lockType) {
          case "exclusive" -> LockRequest.exclusive(arguments.get(1), command.lockCookie);
          case "shared" -> LockRequest.shared(arguments.get(1), command.lockCookie);
          default -> throw new IllegalArgumentException("--lock-type must be exclusive or shared");
        };
    await(
        command
            .pool()
            .locks()
            .acquire(
                arguments.get(0),
                request
                    .withTag(command.lockTag)
                    .withDescription(command.lockDescription)
                    .withDuration(Duration.ofSeconds(command.lockSeconds))));
  }

  static void breakLock(RadosCommand command, List<String> arguments) {
    long client =
        Quantities.parseCount("the client", arguments.get(2).replaceFirst("^client\\.", ""));
    await(
        command
            .pool()
            .locks()
            .breakLock(arguments.get(0), arguments.get(1), client, command.lockCookie));
  }

  static void lockInfo(RadosCommand command, List<String> arguments) {
    LockInfo info = await(command.pool().locks().info(arguments.get(0), arguments.get(1)));
    String type = info.isExclusive() ? "exclusive" : "shared";
    ObjectNode root =
        Format.object()
            .put("name", arguments.get(1))
            .put("type", info.holders().isEmpty() ? "none" : type)
            .put("tag", info.tag());
    ArrayNode holders = root.putArray("lockers");
    for (LockInfo.Holder holder : info.holders()) {
      holders
          .addObject()
          .put("name", "client." + holder.client())
          .put("cookie", holder.cookie())
          .put("description", holder.description())
          .put("expiration", holder.expires().map(Times::stamp).orElse("0.000000"))
          .put("addr", holder.address());
    }
    command.out().json(root, command.format());
  }

  private static String describe(WatcherId watcher) {
    return "client." + watcher.client() + " cookie " + Long.toUnsignedString(watcher.cookie());
  }
}
