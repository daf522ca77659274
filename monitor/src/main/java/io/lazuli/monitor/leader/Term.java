package io.lazuli.monitor.leader;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.health.Health;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.osds.MapUpkeep;
import io.lazuli.monitor.osds.OsdSupervisor;
import io.lazuli.monitor.osds.PortProbe;
import io.lazuli.monitor.placement.OverrideTidier;
import io.lazuli.monitor.pools.PoolOperations;
import io.lazuli.monitor.pools.Rules;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.ClusterLog;
import io.lazuli.monitor.state.Draft;
import io.lazuli.monitor.state.KeyExpiry;
import io.lazuli.monitor.state.Note;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogAck;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdRequest;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One monitor's time as leader: it answers requests and keeps the cluster in order. Not
 * thread-safe.
 */
public final class Term {
  private static final Logger LOG = LoggerFactory.getLogger(Term.class);
  private static final int MAX_ENTRIES_PER_LOG_MESSAGE = 100;

  private final Ledger ledger;
  private final CommandTable commands;
  private final Supplier<Instant> wallClock;
  private final LiveState live;
  private final OsdSupervisor supervisor;
  private final MapUpkeep upkeep;
  private Health health = new Health(List.of());
  private ClusterView view;
  private Draft draft;

  /**
   * What a term takes from the world outside.
   *
   * @param wakeUp has {@link Term#handle(List)} called soon, even with no request; any thread
   */
  public record Surroundings(
      Supplier<Instant> wallClock, LongSupplier nanoClock, PortProbe probe, Runnable wakeUp) {}

  public Term(Ledger ledger, CommandTable commands, Surroundings world) {
    this.ledger = ledger;
    this.commands = commands;
    this.wallClock = world.wallClock;
    this.live = LiveState.blank(world.nanoClock);
    this.supervisor = new OsdSupervisor(world.nanoClock, world.probe, world.wakeUp);
    this.upkeep = new MapUpkeep(world.nanoClock);
    this.view = ledger.view(live);
    this.draft = new Draft(view.state(), view.quorum().self(), wallClock.get());
  }

  /** Gives a new cluster its first state; does nothing to one that has been founded. */
  public void found(List<Roster.Member> founders, Keyring keyring) {
    begin();
    if (view.state().isFounded()) {
      return;
    }
    draft.members(founders);
    keyring.entries().forEach(draft::putCredentials);
    draft.note(Note.CLUSTER_SECRET, CryptoKey.generate().toBase64());
    int domain = view.config().get(MonitorSettings.OSD_CRUSH_CHOOSELEAF_TYPE);
    if (domain > CrushMap.DEVICE_TYPE) {
      Rule usual = draft.map().crush().rule(CrushMap.DEFAULT_RULE).orElseThrow();
      Rules.add(
          Rule.replicated(usual.id(), usual.name(), usual.root().orElseThrow(), domain),
          draft.map());
    }
    draft.info("founded the cluster " + view.state().fsid());
    commit();
  }

  /** Whether a request may share its epoch with others of its kind. */
  public static boolean isBatched(Request request) {
    return request.message() instanceof OsdRequest || request.message() instanceof LogMessage;
  }

  /**
   * Handles one request, or several that are {@link #isBatched}, and returns the replies to each.
   * With or without requests, it acts on what background probes have found.
   */
  public List<List<Message>> handle(List<Request> requests) {
    begin();
    List<List<Message>> replies = requests.stream().map(this::handle).toList();
    supervisor.settleFailures(view, draft);
    commit();
    return replies;
  }

  /** Runs once a second. */
  public void tick() {
    begin();
    supervisor.tick(view, draft);
    supervisor.settleFailures(view, draft);
    commit();
    upkeep.tick(view, draft);
    KeyExpiry.removeExpired(draft);
    publishHealth();
    commit();
    alignVoters();
  }

  /** A removed monitor, or one whose addition a crash cut short, loses its vote here. */
  private void alignVoters() {
    Roster roster = view.state().roster();
    if (!ledger.voters().equals(Set.copyOf(roster.names()))) {
      ledger.changeTo(roster.members());
    }
  }

  /** Call after this monitor was paused or busy for long, and so heard nobody. */
  public void forgiveSilence() {
    live.stats().restartSilence();
  }

  private List<Message> handle(Request request) {
    Message message = request.message();
    if (message instanceof OsdRequest osd) {
      if (osd instanceof OsdBoot boot && supervisor.retireEarlierRun(boot, draft)) {
        commit();
      }
      return supervisor.handle(osd, view, draft);
    }
    if (message instanceof MonCommand command) {
      return List.of(command.reply(runCommand(command, request.sender())));
    }
    if (message instanceof PoolOp op) {
      return List.of(runPoolOp(op));
    }
    if (message instanceof LogMessage log) {
      return append(log, request.sender());
    }
    if (message instanceof MonitorNotice notice) {
      return heed(notice);
    }
    if (message instanceof ServiceRenewal renewal) {
      live.services().renew(renewal.daemon());
      return List.of();
    }
    return List.of(answerQuestion(message));
  }

  private Message answerQuestion(Message question) {
    if (question instanceof Statfs statfs) {
      return UsageReplies.statfs(statfs, view);
    }
    if (question instanceof GetPoolStats stats) {
      return UsageReplies.poolStats(stats, view);
    }
    GetVersion version = (GetVersion) question;
    return switch (version.what()) {
      case Subscribe.OSDMAP ->
          new GetVersionReply(
              version.tid(),
              view.map().epoch().value(),
              view.state().maps().oldest().epoch().value());
      case Subscribe.MONMAP ->
          new GetVersionReply(version.tid(), view.state().roster().epoch().value(), 1);
      default -> new GetVersionReply(version.tid(), 0, 0);
    };
  }

  private CommandResult runCommand(MonCommand message, EntityName sender) {
    try {
      Arguments args = Arguments.parse(message.json(), message.input());
      Roster before = view.state().roster();
      Set<String> running = view.quorum().members();
      CommandResult result = commands.find(args).run(new Invocation(args, view, draft, ledger));
      if (!draft.isEmpty()) {
        draft.log(
            LogEntry.Level.INFO,
            ClusterLog.AUDIT_CHANNEL,
            "entity='" + sender + "' cmd=" + args.withoutSecrets());
        commit();
      }
      // A running monitor keeps its vote until the next tick, since it may carry this answer. A
      // dead one must not count against the majority once the operator has been told it is gone.
      Roster after = view.state().roster();
      if (!after.equals(before) && after.names().containsAll(running)) {
        alignVoters();
      }
      return result;
    } catch (RuntimeException e) {
      begin();
      return Commands.refusal(e);
    }
  }

  private PoolOpReply runPoolOp(PoolOp op) {
    Optional<Long> snapshot = Optional.empty();
    int result = 0;
    try {
      snapshot = new PoolOperations(view, draft).run(op);
      commit();
    } catch (ErrnoException e) {
      LOG.info("refused the pool operation {}: {}", op.kind(), e.getMessage());
      begin();
      result = e.result();
    }
    return new PoolOpReply(
        op.tid(), view.state().fsid(), result, view.map().epoch().value(), snapshot);
  }

  /** Acknowledges only what was taken; clients send the rest again. */
  private List<Message> append(LogMessage log, EntityName sender) {
    List<LogEntry> taken = log.entries().stream().limit(MAX_ENTRIES_PER_LOG_MESSAGE).toList();
    for (LogEntry entry : taken) {
      draft.log(
          new LogEntry(
              sender,
              entry.sender(),
              entry.address(),
              entry.time(),
              entry.sequence(),
              entry.level(),
              entry.channel(),
              entry.text()));
    }
    return taken.stream()
        .skip(Math.max(0, taken.size() - 1))
        .<Message>map(last -> new LogAck(view.state().fsid(), last.sequence(), last.channel()))
        .toList();
  }

  private List<Message> heed(MonitorNotice notice) {
    switch (notice.kind()) {
      case OSD_DISCONNECTED -> supervisor.suspect((int) notice.number(), view.map());
      case SERVICE_ENDED -> live.services().remove(notice.number());
      case GLOBAL_ID_RANGE -> {
        String given = view.state().note(Note.GLOBAL_ID_RANGES);
        long range = given.isEmpty() ? 0 : Long.parseLong(given);
        draft.note(Note.GLOBAL_ID_RANGES, Long.toString(range + 1));
        return List.of(new MonitorNotice(notice.kind(), range));
      }
    }
    return List.of();
  }

  private void publishHealth() {
    Health current = Health.of(view);
    current.logChangesSince(health, draft);
    health = current;
    draft.note(Note.HEALTH, current.status().name());
    draft.note(Note.QUORUM, String.join(",", view.quorum().members()));
  }

  private void begin() {
    view = ledger.view(live);
    draft = new Draft(view.state(), view.quorum().self(), wallClock.get());
  }

  private void commit() {
    if (!draft.isEmpty()) {
      OverrideTidier.tidy(draft.map());
      Change change = draft.toChange();
      // An entry that cannot be read back and applied would stop every monitor, at every start.
      var unused = view.state().apply(Change.fromBytes(change.toBytes()));
      ledger.commit(change);
      change
          .log()
          .forEach(
              entry -> LOG.info("{} [{}] {}", entry.channel(), entry.level().tag(), entry.text()));
      begin();
    }
  }
}
