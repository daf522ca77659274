package io.lazuli.monitor.session;

import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.KeyExpiry;
import io.lazuli.monitor.state.Note;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyDatabase;
import io.lazuli.protocol.entity.EntityName;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The replicated keys, as authentication needs them. */
public record MonitorKeys(Supplier<ClusterState> state, Supplier<CompletableFuture<Long>> globalIds)
    implements KeyDatabase {
  @Override
  public Optional<Credentials> find(EntityName name) {
    return KeyExpiry.findValid(name, state.get(), Instant.now());
  }

  @Override
  public CryptoKey clusterSecret() {
    return CryptoKey.fromBase64(state.get().note(Note.CLUSTER_SECRET));
  }

  @Override
  public CompletableFuture<Long> nextGlobalId() {
    return globalIds.get();
  }
}
