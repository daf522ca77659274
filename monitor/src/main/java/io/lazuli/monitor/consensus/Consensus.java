package io.lazuli.monitor.consensus;

import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Note;
import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.CommitMark;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.ExitUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One monitor's membership of the Raft group. Thread-safe. */
public final class Consensus implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Consensus.class);
  private static final Duration SILENCE_LIMIT = RaftSetup.ELECTION_TIMEOUT.multipliedBy(4);

  /** Called on Ratis's threads; must not block. */
  public interface Listener {
    /** The state or the leader has changed. */
    void changed();

    /** Answers, on the leader, what a follower passed to {@link Consensus#forward}. */
    CompletableFuture<byte[]> forwarded(byte[] request);

    /** This monitor cannot go on. */
    void failed(IOException cause);

    /** Raft has stopped, as it does when this monitor is removed. */
    void dismissed();
  }

  private final MonitorStore store;
  private final RaftGroupId group;
  private final RaftProperties properties;
  private final Parameters tls;
  private final ReplicatedState machine;
  private final RaftServer server;
  private final ClientId clientId = ClientId.randomId();
  private final AtomicLong calls = new AtomicLong();
  private volatile RaftServer.@Nullable Division division;
  private @Nullable LeaderLink link;

  public Consensus(MonitorStore store, int snapshotInterval, Listener listener) throws IOException {
    // Ratis would otherwise end the whole process, for a busy port as for any other fault.
    ExitUtils.disableSystemExit();
    ExitUtils.setTerminateOnUncaughtException(false);
    this.store = store;
    this.group = RaftGroupId.valueOf(store.fsid());
    this.properties = RaftSetup.properties(store, snapshotInterval);
    this.tls = RaftSetup.tls(store.monitorKey());
    CommitMark mark = new CommitMark(store);
    LogAudit.check(store, mark);
    this.machine = new ReplicatedState(store.fsid(), mark, listener);
    boolean wasStarted = Files.exists(store.raftFolder().resolve(store.fsid().toString()));
    this.server =
        RaftServer.newBuilder()
            .setServerId(RaftPeerId.valueOf(store.self().name()))
            .setGroup(RaftGroup.valueOf(group, peersOf(store.founders())))
            .setOption(
                wasStarted ? RaftStorage.StartupOption.RECOVER : RaftStorage.StartupOption.FORMAT)
            .setProperties(properties)
            .setParameters(tls)
            .setStateMachine(machine)
            .build();
  }

  /** Loads the state and starts taking part; does not wait for a leader. */
  public void start() throws IOException {
    try {
      server.start();
      division = server.getDivision(group);
    } catch (IOException | RuntimeException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new IOException(
          "cannot start Raft at %s with the store %s: %s"
              .formatted(
                  store.self().raftAddress().socketText(), store.folder(), cause.getMessage()),
          e);
    }
  }

  /** The newest state that this monitor has applied; on a follower it may lag. */
  public ClusterState state() {
    return machine.current();
  }

  public Quorum quorum() {
    String self = store.self().name();
    RaftServer.Division running = division;
    if (running == null || !running.getInfo().isAlive()) {
      return new Quorum(self, 0, Optional.empty(), false, Set.of());
    }
    DivisionInfo info = running.getInfo();
    Optional<String> leader = Optional.ofNullable(info.getLeaderId()).map(RaftPeerId::toString);
    Set<String> members = new TreeSet<>();
    if (info.isLeader()) {
      members.addAll(followersHeardFrom(info));
    } else if (leader.isPresent()) {
      members.addAll(List.of(state().note(Note.QUORUM).split(",", -1)));
    }
    leader.ifPresent(name -> members.addAll(List.of(self, name)));
    members.retainAll(state().roster().names());
    return new Quorum(self, info.getCurrentTerm(), leader, info.isLeaderReady(), members);
  }

  /**
   * Returns once a majority has the change on disk and this monitor has applied it.
   *
   * @throws NoQuorumException if this monitor does not lead, or stops leading meanwhile
   */
  public void commit(Change change) {
    byte[] bytes = change.toBytes();
    if (bytes.length > RaftSetup.MAX_CHANGE_BYTES) {
      throw new ErrnoException(
          Errno.E2BIG,
          "this change takes %d bytes and the limit is %d; make it in smaller steps"
              .formatted(bytes.length, RaftSetup.MAX_CHANGE_BYTES));
    }
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(clientId)
            .setServerId(server.getId())
            .setGroupId(group)
            .setCallId(calls.incrementAndGet())
            .setMessage(ReplicatedState.messageOf(bytes))
            .setType(RaftClientRequest.writeRequestType())
            .build();
    RaftClientReply reply = await(() -> server.submitClientRequestAsync(request));
    if (!reply.isSuccess()
        || reply.getMessage().getContent().equals(ReplicatedState.OVERTAKEN.getContent())) {
      throw new NoQuorumException("mon." + server.getId() + " no longer leads");
    }
  }

  /** The names of the monitors that vote, which differ from the roster during a change. */
  public Set<String> voters() {
    Set<String> names = new TreeSet<>();
    Objects.requireNonNull(division)
        .getRaftConf()
        .getAllPeers()
        .forEach(peer -> names.add(peer.getId().toString()));
    return names;
  }

  /**
   * Changes who votes, once any new monitor has caught up.
   *
   * @return false if it did not in time, in which case nothing changed
   */
  public boolean reconfigure(List<Roster.Member> members) {
    SetConfigurationRequest request =
        new SetConfigurationRequest(
            clientId, server.getId(), group, calls.incrementAndGet(), peersOf(members));
    try {
      return await(() -> server.setConfigurationAsync(request)).isSuccess();
    } catch (NoQuorumException e) {
      if (!quorum().isLeader()) {
        throw e;
      }
      LOG.warn("the monitors did not change: {}", e.getMessage());
      return false;
    }
  }

  /**
   * Makes fresh connections to the other monitors; may block. gRPC waits up to two minutes before
   * it dials a long-absent peer again, and an election would wait with it.
   */
  public void redial() {
    for (String name : voters()) {
      if (!name.equals(store.self().name())) {
        server
            .getServerRpc()
            .handleException(RaftPeerId.valueOf(name), new IOException("there is no leader"), true);
      }
    }
  }

  /** Has the leader answer a request. Fails with {@link NoQuorumException}. */
  public synchronized CompletableFuture<byte[]> forward(byte[] request) {
    Quorum quorum = dropStaleLink();
    if (link == null) {
      RaftServer.Division running = division;
      Optional<RaftPeer> leader =
          quorum
              .leader()
              .map(
                  name ->
                      running == null
                          ? null
                          : running.getRaftConf().getPeer(RaftPeerId.valueOf(name)));
      if (leader.isEmpty() || leader.get().getId().equals(server.getId())) {
        return CompletableFuture.failedFuture(new NoQuorumException("there is no leader"));
      }
      link = new LeaderLink(group, leader.get(), quorum.term(), properties, tls);
    }
    return link.send(request);
  }

  /** Fails the requests that wait for a former leader, and returns the present quorum. */
  public synchronized Quorum dropStaleLink() {
    Quorum quorum = quorum();
    if (link != null && !link.serves(quorum)) {
      link.close();
      link = null;
    }
    return quorum;
  }

  @Override
  public void close() throws IOException {
    division = null;
    dropStaleLink();
    server.close();
  }

  private static List<String> followersHeardFrom(DivisionInfo info) {
    return info.getRoleInfoProto().getLeaderInfo().getFollowerInfoList().stream()
        .filter(follower -> follower.getLastRpcElapsedTimeMs() < SILENCE_LIMIT.toMillis())
        .map(follower -> follower.getId().getId().toStringUtf8())
        .toList();
  }

  private static List<RaftPeer> peersOf(List<Roster.Member> members) {
    return members.stream().map(RaftSetup::peerOf).toList();
  }

  private interface RaftCall {
    CompletableFuture<RaftClientReply> start() throws IOException;
  }

  private static RaftClientReply await(RaftCall call) {
    try {
      return call.start().get(RaftSetup.REQUEST_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new NoQuorumException("the monitor is stopping");
    } catch (IOException | ExecutionException | TimeoutException e) {
      throw new NoQuorumException("the monitors did not agree", e);
    }
  }
}
