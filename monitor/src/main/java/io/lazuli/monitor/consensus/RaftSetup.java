package io.lazuli.monitor.consensus;

import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.CryptoKey;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.ratis.client.RaftClientConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslProvider;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** How Ratis is tuned for a small state that changes rarely. */
final class RaftSetup {
  /** A follower that hears nothing for between this and twice as long calls an election. */
  static final Duration ELECTION_TIMEOUT = Duration.ofSeconds(1);

  static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

  /** What Ratis takes as one entry, less room for its own fields. */
  static final int MAX_CHANGE_BYTES = (4 << 20) - 1024;

  private static final SizeInBytes SEGMENT_SIZE = SizeInBytes.valueOf("1MB");

  /** gRPC greets on standard error, past SLF4J. The JDK forgets a logger that nobody holds. */
  private static final Logger GRPC_LOG = Logger.getLogger("org.apache.ratis.thirdparty.io.grpc");

  static {
    GRPC_LOG.setLevel(Level.WARNING);
  }

  private RaftSetup() {}

  static RaftPeer peerOf(Roster.Member member) {
    return RaftPeer.newBuilder()
        .setId(member.name())
        .setAddress(member.raftAddress().socketText())
        .build();
  }

  static RaftProperties properties(MonitorStore store, int snapshotInterval) {
    RaftProperties properties = new RaftProperties();
    RaftServerConfigKeys.setStorageDir(properties, List.of(store.raftFolder().toFile()));
    tuneTransport(properties, store.self());
    tuneElections(properties);
    tuneLog(properties, snapshotInterval);
    return properties;
  }

  /** The JDK's TLS spares unpacking a large native library at every start. */
  static Parameters tls(CryptoKey monitorKey) {
    MemberCertificates certificates = new MemberCertificates(monitorKey);
    Parameters parameters = new Parameters();
    GrpcConfigKeys.TLS.setConf(
        parameters,
        GrpcTlsConfig.newBuilder()
            .setKeyManager(certificates.newIdentity())
            .setTrustManager(certificates)
            .setMutualTls(true)
            .setSslProvider(SslProvider.JDK)
            .setProtocols("TLSv1.3")
            .build());
    return parameters;
  }

  private static void tuneTransport(RaftProperties properties, Roster.Member self) {
    GrpcConfigKeys.Server.setHost(properties, self.socket().getAddress().getHostAddress());
    GrpcConfigKeys.Server.setPort(properties, self.raftPort());
    GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
    GrpcConfigKeys.Server.setStubPoolSize(properties, 1);

    RaftClientConfigKeys.Rpc.setRequestTimeout(properties, time(REQUEST_TIMEOUT));
    // A monitor that returns should hear from the leader at once, however long it was away.
    RaftServerConfigKeys.Log.Appender.setRetryPolicy(
        properties, "10ms,5, 500ms," + Integer.MAX_VALUE / 2);
  }

  private static void tuneElections(RaftProperties properties) {
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, time(ELECTION_TIMEOUT));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, time(ELECTION_TIMEOUT.multipliedBy(2)));
    // Pre-votes make an early first attempt harmless, and a lone monitor need not wait.
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, time(Duration.ofMillis(20)));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, time(Duration.ofMillis(150)));
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(
        properties, time(ELECTION_TIMEOUT.multipliedBy(2)));
    RaftServerConfigKeys.LeaderElection.setMemberMajorityAdd(properties, true);
    RaftServerConfigKeys.setStagingTimeout(properties, time(Duration.ofSeconds(5)));
    // By default Ratis shuts down for good after its process was paused for a minute.
    RaftServerConfigKeys.setCloseThreshold(properties, time(Duration.ofDays(3650)));
  }

  private static void tuneLog(RaftProperties properties, int snapshotInterval) {
    RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SEGMENT_SIZE);
    RaftServerConfigKeys.Log.setPreallocatedSize(properties, SEGMENT_SIZE);
    RaftServerConfigKeys.Log.setWriteBufferSize(properties, SizeInBytes.valueOf("5MB"));
    RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    // A power cut can tear the last entries. LogAudit has made sure that none was acted on.
    RaftServerConfigKeys.Log.setCorruptionPolicy(
        properties, RaftServerConfigKeys.Log.CorruptionPolicy.WARN_AND_RETURN);
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, true);
    RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(properties, snapshotInterval);
    RaftServerConfigKeys.Snapshot.setRetentionFileNum(properties, 2);
  }

  private static TimeDuration time(Duration duration) {
    return TimeDuration.valueOf(duration.toMillis(), TimeUnit.MILLISECONDS);
  }
}
