package io.lazuli.protocol.monclient;

import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.PoolUsage;
import io.lazuli.protocol.mon.StatfsReply;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A session with whichever monitor answers. When one fails another is found, and subscriptions and
 * unanswered requests move to it, so a request may run twice. Thread-safe; nothing blocks.
 *
 * <p>Futures complete, and handlers run, on an I/O thread. A request waits until it is answered or
 * this client is closed; completing its future, as {@code orTimeout} does, withdraws it. Failures
 * are {@link ErrnoException}s. {@code HuntingMonitorClient} is the implementation.
 */
public interface MonitorClient extends AutoCloseable {
  /** Has messages of a type, such as OSD maps, passed to a handler. Call before {@link #start}. */
  <M extends Message> void on(MessageType<M> type, Consumer<M> handler);

  /** Runs a task after each new session, the first too: the time to repeat a {@link #send}. */
  void onSession(Runnable task);

  /**
   * Finds a monitor. Completes when there are a session, the monitor map, tickets and, for an OSD,
   * the keys that verify tickets. Fails with EACCES if the key is refused. A client also fails with
   * ECONNREFUSED once every monitor has refused for two seconds, and with ETIMEDOUT after {@code
   * client_mount_timeout}; an OSD waits for ever.
   */
  CompletableFuture<Void> start();

  /** The newest monitor map, which holds the cluster's id. Only after {@link #start} completed. */
  MonMap monMap();

  /** Our id in the cluster, kept across sessions. Only after {@link #start} completed. */
  long globalId();

  boolean hasSession();

  /**
   * Subscribes, or replaces the subscription of that name; see {@link Subscribe}.
   *
   * @param start the first version wanted; 0 means the latest
   */
  void subscribe(String what, long start, boolean once);

  /**
   * Notes that a subscription has delivered up to a version, so that the next session starts after
   * it. Ends a subscription made {@code once} if that version satisfies it.
   */
  void delivered(String what, long version);

  /** Stops renewing a subscription. The present monitor may go on sending. */
  void unsubscribe(String what);

  /** Takes a message over and sends it to the present monitor; with no session it is dropped. */
  void send(Message message);

  /** Runs a command given as a JSON object. A failed command is a result, not an exception. */
  CompletableFuture<CommandResult> command(String json, ByteString input);

  /** Runs a command at one monitor, named or by rank, on a connection of its own. */
  CompletableFuture<CommandResult> tell(String monitor, String json, ByteString input);

  /** Asks one monitor for its status in JSON. */
  CompletableFuture<String> ping(String monitor);

  /** See {@link PoolOp} for the arguments. */
  CompletableFuture<PoolOpReply> poolOp(
      PoolOp.Kind kind, long pool, String name, long snapshot, int crushRule);

  CompletableFuture<StatfsReply> statfs(Optional<Long> pool);

  CompletableFuture<Map<String, PoolUsage>> poolUsage(List<String> pools);

  /** The versions of a map, such as {@link Subscribe#OSDMAP}. */
  CompletableFuture<GetVersionReply> version(String what);

  /** Adds a line to the cluster log. */
  CompletableFuture<Void> log(LogEntry.Level level, String text);

  /** What to dial OSDs with. Its tickets are renewed in the background. */
  ClientAuthenticator authenticator();

  /**
   * What an OSD binds with: it verifies tickets with the rotating keys that this client fetches.
   */
  ServerAuthenticator serviceAuthenticator();

  /** Ends the session and fails what is pending with ESHUTDOWN. The messenger stays open. */
  @Override
  void close();
}
