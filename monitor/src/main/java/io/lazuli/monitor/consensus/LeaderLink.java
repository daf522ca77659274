package io.lazuli.monitor.consensus;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.retry.RetryPolicies;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A follower's connection to the leader of one term. Thread-safe. */
final class LeaderLink {
  private static final Logger LOG = LoggerFactory.getLogger(LeaderLink.class);

  private final RaftPeer leader;
  private final long term;
  private final RaftClient client;
  private final Map<Long, CompletableFuture<byte[]>> pending = new ConcurrentHashMap<>();
  private final AtomicLong calls = new AtomicLong();
  private volatile boolean broken;

  LeaderLink(
      RaftGroupId group, RaftPeer leader, long term, RaftProperties properties, Parameters tls) {
    this.leader = leader;
    this.term = term;
    this.client =
        RaftClient.newBuilder()
            .setRaftGroup(RaftGroup.valueOf(group, leader))
            .setLeaderId(leader.getId())
            .setProperties(properties)
            .setParameters(tls)
            .setRetryPolicy(RetryPolicies.noRetry())
            .build();
  }

  boolean serves(Quorum quorum) {
    return !broken && quorum.term() == term && quorum.leader().isPresent();
  }

  CompletableFuture<byte[]> send(byte[] request) {
    CompletableFuture<byte[]> answer = new CompletableFuture<>();
    long call = calls.incrementAndGet();
    pending.put(call, answer);
    var unused =
        client
            .async()
            .sendReadOnlyUnordered(ReplicatedState.messageOf(request), leader.getId())
            .whenComplete(
                (reply, failure) -> {
                  pending.remove(call);
                  settle(answer, reply, failure);
                });
    return answer;
  }

  /** Fails what is pending: a leader that hangs would otherwise keep it for a long time. */
  void close() {
    pending
        .values()
        .forEach(
            answer -> answer.completeExceptionally(new NoQuorumException("the leader changed")));
    // Closing waits for calls in flight.
    Thread closer = new Thread(this::closeClient, "monitor-link-close");
    closer.setDaemon(true);
    closer.start();
  }

  private void settle(
      CompletableFuture<byte[]> answer,
      @Nullable RaftClientReply reply,
      @Nullable Throwable failure) {

    if (reply != null && reply.isSuccess()) {
      answer.complete(reply.getMessage().getContent().toByteArray());
    } else {
      broken = true;
      answer.completeExceptionally(
          new NoQuorumException(
              "mon." + leader.getId() + " did not answer: " + (reply == null ? failure : reply)));
    }
  }

  private void closeClient() {
    try {
      client.close();
    } catch (IOException e) {
      LOG.debug("closing the link to mon.{}", leader.getId(), e);
    }
  }
}
