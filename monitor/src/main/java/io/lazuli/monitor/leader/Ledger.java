package io.lazuli.monitor.leader;

import io.lazuli.monitor.command.Membership;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.state.Change;
import java.util.Set;

/** Where a leader's drafts go: the Raft group, in all but tests. */
public interface Ledger extends Membership {
  /** The newest committed state, with what the leader has heard. */
  ClusterView view(LiveState live);

  /**
   * Returns once a change is durable and shows in {@link #view}.
   *
   * @throws NoQuorumException if this monitor no longer leads
   */
  void commit(Change change);

  /** The monitors that vote. */
  Set<String> voters();
}
