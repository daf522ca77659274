package io.lazuli.monitor.session;

import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.Command;
import io.lazuli.protocol.caps.Access;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.report.OsdRequest;
import java.util.Map;
import java.util.Set;

/** Which capability each message needs. Commands declare their own. */
final class Permissions {
  private static final Set<String> NOT_FOR_MANAGER = Set.of("auth", "config", "config-key");

  private Permissions() {}

  /**
   * Refuses a command that the peer may not run. A ticket outlives a change to its key for a while,
   * so it must not reach what would make its rights last.
   */
  static void check(Session session, Command command, Arguments args) {
    if (session.isWithManager() && NOT_FOR_MANAGER.contains(command.service())) {
      throw new ErrnoException(
          Errno.EINVAL, "'" + args.prefix() + "' is a command for the monitors, not the manager");
    }
    command.check(args, session.peer().caps().mon());
  }

  static boolean allows(Peer peer, Message message, OsdMap map) {
    MonCaps caps = peer.caps().mon();
    if (message instanceof OsdRequest request) {
      return peer.isOsd()
          && peer.id().number() == request.osd()
          && caps.allows("osd", Access.EXECUTE);
    }
    if (message instanceof PoolOp op) {
      return op.fsid().equals(map.fsid())
          && (caps.allows("osd", Access.WRITE) || mayKeepSnapshots(peer, op, map));
    }
    if (message instanceof LogMessage) {
      return caps.allows("log", Access.WRITE);
    }
    if (message instanceof GetVersion version) {
      return allowsSubscription(peer, version.what());
    }
    return (message instanceof Statfs || message instanceof GetPoolStats)
        && caps.allows("pg", Access.READ);
  }

  /** Whoever may dump a map may follow it. */
  static boolean allowsSubscription(Peer peer, String what) {
    MonCaps caps = peer.caps().mon();
    if (what.equals(Subscribe.OSDMAP)) {
      return caps.allowsCommand("osd", "osd dump", Map.of(), Set.of(Access.READ));
    }
    return !what.startsWith(Subscribe.LOG_PREFIX) || caps.allows("log", Access.READ);
  }

  /** A client that may write in a pool may manage its own snapshots there, as RBD does. */
  private static boolean mayKeepSnapshots(Peer peer, PoolOp op, OsdMap map) {
    boolean isSelfManaged =
        op.kind() == PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT
            || op.kind() == PoolOp.Kind.DELETE_SELF_MANAGED_SNAPSHOT;
    return isSelfManaged
        && map.pool(op.pool())
            .filter(pool -> peer.caps().osd().allowsWritingIn(pool.name(), pool.applications()))
            .isPresent();
  }
}
