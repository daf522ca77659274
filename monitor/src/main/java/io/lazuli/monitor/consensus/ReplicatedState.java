package io.lazuli.monitor.consensus;

import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.store.CommitMark;
import io.lazuli.monitor.store.SealedFile;
import java.io.File;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.statemachine.impl.SingleFileSnapshotInfo;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.MD5FileUtil;

/** The state machine: applies committed changes, and writes and loads snapshots. */
final class ReplicatedState extends BaseStateMachine {
  /** The answer to a change that was drafted from an older state. */
  static final Message OVERTAKEN = Message.valueOf("overtaken");

  private final SimpleStateMachineStorage snapshots = new SimpleStateMachineStorage();
  private final CommitMark mark;
  private final Consensus.Listener listener;
  private volatile ClusterState state;

  ReplicatedState(UUID fsid, CommitMark mark, Consensus.Listener listener) {
    this.mark = mark;
    this.state = ClusterState.empty(fsid);
    this.listener = listener;
  }

  ClusterState current() {
    return state;
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage)
      throws IOException {
    super.initialize(server, group, storage);
    snapshots.init(storage);
    reinitialize();
  }

  /** Ratis pauses the machine while it installs the leader's snapshot. */
  @Override
  public void pause() {
    getLifeCycle().compareAndTransition(LifeCycle.State.RUNNING, LifeCycle.State.PAUSING);
    getLifeCycle().compareAndTransition(LifeCycle.State.PAUSING, LifeCycle.State.PAUSED);
  }

  @Override
  public void reinitialize() throws IOException {
    SingleFileSnapshotInfo snapshot = snapshots.loadLatestSnapshot();
    if (snapshot != null) {
      state = SealedFile.read(snapshot.getFile().getPath(), ClusterState::decode);
      setLastAppliedTermIndex(snapshot.getTermIndex());
    }
    if (getLifeCycleState() != LifeCycle.State.RUNNING) {
      getLifeCycle().transition(LifeCycle.State.STARTING);
      getLifeCycle().transition(LifeCycle.State.RUNNING);
    }
    listener.changed();
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    return snapshots;
  }

  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
    RaftProtos.LogEntryProto entry = transaction.getLogEntry();
    ClusterState before = state;
    try {
      mark.advanceTo(entry.getIndex());
      state =
          before.apply(
              Change.fromBytes(entry.getStateMachineLogEntry().getLogData().toByteArray()));
    } catch (IOException | RuntimeException e) {
      // Going on without the entry would let this monitor's state drift from the others'.
      listener.failed(
          new IOException(
              "cannot apply entry " + entry.getIndex() + " of the monitors' log: " + e.getMessage(),
              e));
      throw new IllegalStateException(e);
    }
    updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
    listener.changed();
    return CompletableFuture.completedFuture(
        state.version() > before.version() ? Message.EMPTY : OVERTAKEN);
  }

  /** Runs on the thread that applies entries, so the state and the index belong together. */
  @Override
  public long takeSnapshot() throws IOException {
    TermIndex applied = getLastAppliedTermIndex();
    File file = snapshots.getSnapshotFile(applied.getTerm(), applied.getIndex());
    SealedFile.write(file.toPath(), state::encode);
    FileInfo info = new FileInfo(file.toPath(), MD5FileUtil.computeAndSaveMd5ForFile(file));
    snapshots.updateLatestSnapshot(new SingleFileSnapshotInfo(info, applied));
    return applied.getIndex();
  }

  /** A follower's forwarded request reaches the leader as a query. */
  @Override
  public CompletableFuture<Message> query(Message request) {
    return listener
        .forwarded(request.getContent().toByteArray())
        .thenApply(ReplicatedState::messageOf);
  }

  @Override
  public void notifyLeaderChanged(RaftGroupMemberId self, RaftPeerId leader) {
    listener.changed();
  }

  @Override
  public void notifyLeaderReady() {
    listener.changed();
  }

  @Override
  public void notifyLogFailed(Throwable cause, RaftProtos.LogEntryProto entry) {
    listener.failed(
        new IOException("cannot write the monitors' log: " + cause.getMessage(), cause));
  }

  @Override
  public void notifyServerShutdown(RaftProtos.RoleInfoProto role, boolean allServer) {
    listener.dismissed();
  }

  static Message messageOf(byte[] bytes) {
    return Message.valueOf(ByteString.copyFrom(bytes));
  }
}
