package io.lazuli.monitor.session;

import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.command.cluster.MonitorCommands;
import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.leader.ServiceRenewal;
import io.lazuli.monitor.leader.Views;
import io.lazuli.monitor.live.ServiceRegistry;
import io.lazuli.protocol.caps.Access;
import io.lazuli.protocol.cephx.TicketAuthority;
import io.lazuli.protocol.cephx.TicketRequest;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.command.Ping;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.manager.ManagerMap;
import io.lazuli.protocol.manager.ServiceConfigure;
import io.lazuli.protocol.manager.ServiceOpen;
import io.lazuli.protocol.manager.ServiceReport;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.GetMonMap;
import io.lazuli.protocol.map.message.MonMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.report.BootRefused;
import io.lazuli.protocol.report.OsdBoot;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers, refuses or passes on each message of a session. Used on the sessions' thread. */
final class Reception {
  private static final Logger LOG = LoggerFactory.getLogger(Reception.class);
  private static final int MAX_SERVICE_TEXT_LENGTH = 16 * 1024;

  private final Consensus consensus;
  private final Views views;
  private final CommandGate gate;
  private final TicketAuthority authority;
  private final Relay relay;
  private volatile @Nullable ManagerMap manager;

  Reception(
      Consensus consensus,
      Views views,
      CommandTable commands,
      TicketAuthority authority,
      Relay relay) {
    this.consensus = consensus;
    this.views = views;
    this.gate = new CommandGate(commands, views);
    this.authority = authority;
    this.relay = relay;
  }

  /** Any thread may call this. */
  void announce(ManagerMap map) {
    manager = map;
  }

  /** Answers a message here, or returns what the leader must be asked. */
  Optional<Session.Pending> handle(Session session, Message message, Runnable onDone) {
    if (message instanceof MonCommand command) {
      return screen(session, command, new Session.Pending(command, reply -> reply, onDone));
    }
    if (message instanceof DaemonCommand told) {
      MonCommand command = new MonCommand(told.tid(), told.fsid(), told.words(), told.input());
      return screen(
          session,
          command,
          new Session.Pending(
              command, reply -> told.reply(((MonCommandReply) reply).result()), onDone));
    }
    if (answerLocally(session, message)) {
      return Optional.empty();
    }
    OsdMap map = consensus.state().osdMap();
    if (Permissions.allows(session.peer(), message, map)) {
      return Optional.of(new Session.Pending(message, reply -> reply, onDone));
    }
    refuse(session, message);
    return Optional.empty();
  }

  private boolean answerLocally(Session session, Message message) {
    Connection connection = session.connection();
    if (message instanceof GetMonMap) {
      connection.send(new MonMapMessage(consensus.state().monMap()));
    } else if (message instanceof Subscribe subscribe) {
      subscribe(session, subscribe);
    } else if (message instanceof TicketRequest request) {
      connection.send(authority.answer(session.peer(), request));
    } else if (message instanceof Ping) {
      connection.send(new Ping(MonitorCommands.pingReport(views.local())));
    } else if (message instanceof ServiceOpen open) {
      register(
          session,
          new ServiceRegistry.Daemon(
              open.service(),
              open.name(),
              session.peer().globalId(),
              session.peer().address(),
              Instant.now(),
              open.metadata(),
              open.status()));
      connection.send(new ServiceConfigure(ServiceRegistry.RENEWAL));
    } else if (message instanceof ServiceReport report) {
      report
          .status()
          .ifPresent(
              status ->
                  session
                      .service()
                      .ifPresent(daemon -> register(session, daemon.withStatus(status))));
    } else {
      return false;
    }
    return true;
  }

  /** Refuses a command, or answers it here, or lets it through to the leader. */
  private Optional<Session.Pending> screen(
      Session session, MonCommand message, Session.Pending request) {
    Optional<CommandResult> result = gate.screen(session, message);
    result.ifPresent(
        answer -> session.connection().send(request.reply().apply(message.reply(answer))));
    return result.isPresent() ? Optional.empty() : Optional.of(request);
  }

  /** Most of Ceph's requests have no way to say no. */
  private static void refuse(Session session, Message message) {
    LOG.info("{} lacks the capability for {}", session.peer().name(), message.type());
    if (message instanceof PoolOp op) {
      session.connection().send(op.refuse(Errno.EPERM));
    } else if (message instanceof OsdBoot boot) {
      session
          .connection()
          .send(
              new BootRefused(
                  "the key "
                      + session.peer().name()
                      + " may not boot osd."
                      + boot.osd()
                      + "; it needs mon 'allow profile osd'"));
    }
  }

  private void subscribe(Session session, Subscribe request) {
    request
        .interests()
        .forEach(
            (what, interest) -> {
              if (Permissions.allowsSubscription(session.peer(), what)) {
                session.subscriptions().add(what, interest);
              }
            });
    ManagerMap map = manager;
    if (map != null && request.interests().containsKey(ManagerMap.SUBSCRIPTION)) {
      session.connection().send(map);
    }
    relay.advance(session);
  }

  private void register(Session session, ServiceRegistry.Daemon daemon) {
    if (session.peer().caps().mon().allows("mon", Access.READ)
        && daemon.toString().length() <= MAX_SERVICE_TEXT_LENGTH) {
      session.register(daemon);
      renewService(session);
    }
  }

  void renewService(Session session) {
    session.service().ifPresent(daemon -> relay.tell(new ServiceRenewal(daemon)));
  }
}
