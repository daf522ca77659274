package io.lazuli.monitor.leader;

import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.consensus.NoQuorumException;
import io.lazuli.monitor.consensus.Quorum;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.osds.PortProbe;
import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.mon.PoolOp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that runs this monitor's {@link Term}s, and the way to the leader wherever it is. */
public final class Leader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Leader.class);
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration LONG_PAUSE = Duration.ofSeconds(3);
  private static final int MAX_WAITING = 32_768;
  private static final int MAX_BATCH = 16;
  private static final int PROBE_THREADS = 8;
  private static final int TICKS_BETWEEN_REDIALS = 4;

  private record Waiting(Request request, CompletableFuture<Answer> answer) {}

  private final MonitorStore store;
  private final Consensus consensus;
  private final Views views;
  private final CommandTable commands;
  private final BlockingQueue<Waiting> waiting = new LinkedBlockingQueue<>(MAX_WAITING);
  private final AtomicBoolean isWakeUpDue = new AtomicBoolean();
  private final ScheduledThreadPoolExecutor thread = Threads.scheduler("monitor-leader", 1);
  private final ScheduledThreadPoolExecutor probes =
      Threads.scheduler("monitor-probe", PROBE_THREADS);

  // Touched on the thread only.
  private @Nullable Term term;
  private long termNumber;
  private int leaderlessTicks;
  private long lastRunNanos = System.nanoTime();

  public Leader(MonitorStore store, Consensus consensus, Views views, CommandTable commands) {
    this.store = store;
    this.consensus = consensus;
    this.views = views;
    this.commands = commands;
  }

  public void start() {
    var unused =
        thread.scheduleWithFixedDelay(this::tick, 0, TICK.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Has the leader answer, be it this monitor or another. Fails with {@link NoQuorumException}. */
  public CompletableFuture<Answer> ask(Request request) {
    return consensus.quorum().isLeader()
        ? enqueue(request)
        : consensus.forward(request.toBytes()).thenApply(Answer::fromBytes);
  }

  /** Answers what another monitor asked. */
  public CompletableFuture<byte[]> answerForwarded(byte[] request) {
    return enqueue(Request.fromBytes(request)).thenApply(Answer::toBytes);
  }

  /** Looks at the queue and the leadership soon. */
  public void wakeUp() {
    if (isWakeUpDue.compareAndSet(false, true)) {
      thread.execute(this::drain);
    }
  }

  @Override
  public void close() {
    Threads.stop(probes);
    Threads.stop(thread);
  }

  private CompletableFuture<Answer> enqueue(Request request) {
    Waiting entry = new Waiting(request, new CompletableFuture<>());
    if (!waiting.offer(entry)) {
      return CompletableFuture.failedFuture(new NoQuorumException("the leader is overloaded"));
    }
    wakeUp();
    return entry.answer;
  }

  private void tick() {
    leaderlessTicks =
        inTerm(Term::tick) || consensus.quorum().leader().isPresent() ? 0 : leaderlessTicks + 1;
    if (leaderlessTicks == TICKS_BETWEEN_REDIALS) {
      leaderlessTicks = 0;
      probes.execute(consensus::redial);
    }
  }

  /** Handles one batch and then yields, so that ticks are not starved. */
  private void drain() {
    isWakeUpDue.set(false);
    List<Waiting> batch = nextBatch();
    boolean wasLeader = inTerm(current -> answer(batch, current));
    RuntimeException failure =
        wasLeader
            ? new ErrnoException(Errno.EIO, "the monitor failed; its log has the cause")
            : new NoQuorumException("this monitor does not lead");
    batch.stream().filter(entry -> !entry.answer.isDone()).forEach(entry -> fail(entry, failure));
    if (!waiting.isEmpty()) {
      wakeUp();
    }
  }

  private void answer(List<Waiting> batch, Term current) {
    List<List<Message>> replies = current.handle(batch.stream().map(Waiting::request).toList());
    long version = consensus.state().version();
    for (int i = 0; i < batch.size(); i++) {
      batch.get(i).answer.complete(new Answer(version, replies.get(i)));
    }
  }

  /** A fault of the leader's is an answer: a client that retried would only meet it again. */
  private static void fail(Waiting entry, RuntimeException failure) {
    if (failure instanceof ErrnoException fault) {
      entry.answer.complete(new Answer(0, refusals(entry.request.message(), fault)));
    } else {
      entry.answer.completeExceptionally(failure);
    }
  }

  /** The replies to Ceph's other requests have no field for an error. */
  private static List<Message> refusals(Message request, ErrnoException fault) {
    if (request instanceof MonCommand command) {
      return List.of(command.reply(Commands.refusal(fault)));
    }
    if (request instanceof PoolOp op) {
      return List.of(op.refuse(fault.errno()));
    }
    return List.of();
  }

  private List<Waiting> nextBatch() {
    List<Waiting> batch = new ArrayList<>();
    for (Waiting next = waiting.peek();
        next != null && batch.size() < MAX_BATCH;
        next = waiting.peek()) {
      if (!batch.isEmpty()
          && !(Term.isBatched(batch.get(0).request) && Term.isBatched(next.request))) {
        break;
      }
      batch.add(waiting.remove());
    }
    return batch;
  }

  /** Runs a job if this monitor leads, and says whether it did so to the end. */
  private boolean inTerm(Consumer<Term> job) {
    try {
      Optional<Term> current = currentTerm();
      current.ifPresent(job);
      return current.isPresent();
    } catch (NoQuorumException e) {
      LOG.info("a change was cut short: {}", e.getMessage());
      return false;
    } catch (RuntimeException e) {
      LOG.error("the leader dropped a change", e);
      return true;
    }
  }

  private Optional<Term> currentTerm() {
    Quorum quorum = consensus.quorum();
    if (!quorum.isLeader()) {
      term = null;
      return Optional.empty();
    }
    Term current = term;
    if (current == null || termNumber != quorum.term()) {
      current =
          new Term(
              new RaftLedger(),
              commands,
              new Term.Surroundings(
                  Instant::now, System::nanoTime, PortProbe.overTcp(probes), this::wakeUp));
      current.found(store.founders(), store.keyring());
      LOG.info("mon.{} leads in term {}", quorum.self(), quorum.term());
      term = current;
      termNumber = quorum.term();
    }
    if (System.nanoTime() - lastRunNanos > LONG_PAUSE.toNanos()) {
      current.forgiveSilence();
    }
    lastRunNanos = System.nanoTime();
    return Optional.of(current);
  }

  private final class RaftLedger implements Ledger {
    @Override
    public ClusterView view(LiveState live) {
      return views.with(live);
    }

    @Override
    public void commit(Change change) {
      consensus.commit(change);
    }

    @Override
    public Set<String> voters() {
      return consensus.voters();
    }

    @Override
    public boolean changeTo(List<Roster.Member> members) {
      return consensus.reconfigure(members);
    }
  }
}
