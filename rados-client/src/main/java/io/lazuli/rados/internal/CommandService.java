package io.lazuli.rados.internal;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.DaemonCommandReply;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.rados.admin.ClusterUsage;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import io.lazuli.rados.admin.PoolUsage;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Commands to daemons, and the monitors' usage figures. */
public final class CommandService {
  private static final String MONITORS = "the monitors";
  private static final long KIB = 1024;
  private static final int PG_ATTEMPTS = 20;
  private static final long PG_PAUSE_MILLIS = 250;

  private final Messenger messenger;
  private final MonitorClient monitors;
  private final PoolService pools;
  private final Duration timeout;

  CommandService(Messenger messenger, MonitorClient monitors, PoolService pools, Duration timeout) {
    this.messenger = messenger;
    this.monitors = monitors;
    this.pools = pools;
    this.timeout = timeout;
  }

  public CompletableFuture<CommandReply> toMonitors(Command command) {
    return reply(monitors.command(command.toJson(), Wire.byteString(command.input())), MONITORS);
  }

  public CompletableFuture<CommandReply> toMonitor(String name, Command command) {
    return reply(
        monitors.tell(name, command.toJson(), Wire.byteString(command.input())), "mon." + name);
  }

  public CompletableFuture<CommandReply> toOsd(int osd, Command command) {
    return pools.latest().thenCompose(map -> tell(map, osd, command));
  }

  public CompletableFuture<CommandReply> toPg(String pg, Command command) {
    return toPg(PgId.parse(pg), command, PG_ATTEMPTS);
  }

  public CompletableFuture<Bytes> ping(String monitor) {
    return Deadlines.within(monitors.ping(monitor), timeout, "mon." + monitor).thenApply(Bytes::of);
  }

  public CompletableFuture<ClusterUsage> usage() {
    return Deadlines.within(monitors.statfs(Optional.empty()), timeout, MONITORS)
        .thenApply(
            all ->
                new ClusterUsage(
                    all.totalKib() * KIB,
                    all.usedKib() * KIB,
                    all.availableKib() * KIB,
                    all.objects()));
  }

  public CompletableFuture<Map<String, PoolUsage>> poolUsage(List<String> names) {
    return Deadlines.within(monitors.poolUsage(names), timeout, MONITORS)
        .thenApply(
            reported -> {
              Map<String, PoolUsage> usage = new TreeMap<>();
              reported.forEach((name, pool) -> usage.put(name, convert(pool)));
              return usage;
            });
  }

  /** An OSD that is not, or not yet, the PG's primary answers EAGAIN. */
  private CompletableFuture<CommandReply> toPg(PgId pg, Command command, int attempts) {
    return pools
        .latest()
        .thenCompose(map -> tell(map, primaryOf(map, pg), command))
        .thenCompose(
            reply ->
                reply.code() != Errno.EAGAIN.code() || attempts == 1
                    ? CompletableFuture.completedFuture(reply)
                    : new CompletableFuture<PgId>()
                        .completeOnTimeout(pg, PG_PAUSE_MILLIS, TimeUnit.MILLISECONDS)
                        .thenCompose(same -> toPg(same, command, attempts - 1)));
  }

  private static int primaryOf(OsdMap map, PgId pg) {
    if (!map.exists(pg)) {
      throw PgService.noSuchGroup(pg);
    }
    if (!map.placement(pg).hasPrimary()) {
      throw RadosException.of(Errno.ENXIO, "none of the OSDs of PG " + pg + " is up");
    }
    return map.placement(pg).primary();
  }

  /** On a connection of its own, so that a slow command holds up no request. */
  private CompletableFuture<CommandReply> tell(OsdMap map, int id, Command command) {
    String name = "osd." + id;
    OsdInfo osd =
        map.osd(id).orElseThrow(() -> RadosException.of(Errno.ENOENT, name + " does not exist"));
    if (!osd.isUp()) {
      throw RadosException.of(Errno.ENXIO, name + " is down");
    }
    OneReply exchange = new OneReply(name, new CompletableFuture<>());
    Connection connection =
        messenger.connect(EntityType.OSD, osd.address(), monitors.authenticator(), exchange);
    connection.send(
        new DaemonCommand(
            1, map.fsid(), List.of(command.toJson()), Wire.byteString(command.input())));
    return reply(exchange.result(), name).whenComplete((reply, failure) -> connection.close());
  }

  private CompletableFuture<CommandReply> reply(CompletableFuture<CommandResult> call, String who) {
    return Deadlines.within(call, timeout, who)
        .thenApply(
            result ->
                new CommandReply(
                    Math.max(0, -result.result()), result.status(), Wire.bytes(result.output())));
  }

  private static PoolUsage convert(io.lazuli.protocol.mon.PoolUsage pool) {
    return new PoolUsage(
        pool.contents().bytes(),
        pool.space().allocatedBytes(),
        pool.contents().objects(),
        pool.contents().clones(),
        pool.contents().copies(),
        pool.contents().missingOnPrimary(),
        pool.contents().unfound(),
        pool.contents().degraded(),
        pool.traffic().reads(),
        pool.traffic().readKib() * KIB,
        pool.traffic().writes(),
        pool.traffic().writtenKib() * KIB,
        pool.space().compressedAllocatedBytes(),
        pool.space().compressedOriginalBytes());
  }

  private record OneReply(String name, CompletableFuture<CommandResult> result)
      implements Dispatcher {
    @Override
    public MessageTypes messageTypes(Peer peer) {
      return MessageTypes.of(DaemonCommandReply.TYPE);
    }

    @Override
    public void received(Connection connection, Message message) {
      if (message instanceof DaemonCommandReply reply) {
        result.complete(reply.result());
      }
    }

    @Override
    public void closed(Connection connection, CloseReason reason) {
      Errno errno = reason.kind() == CloseReason.Kind.DENIED ? Errno.EACCES : Errno.ENXIO;
      result.completeExceptionally(RadosException.of(errno, name + " gave no answer: " + reason));
    }
  }
}
