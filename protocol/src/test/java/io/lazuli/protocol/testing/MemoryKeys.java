package io.lazuli.protocol.testing;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyDatabase;
import io.lazuli.protocol.entity.EntityName;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** A key database in memory. */
public final class MemoryKeys implements KeyDatabase {
  private final Map<EntityName, Credentials> entries = new ConcurrentHashMap<>();
  private final CryptoKey clusterSecret = CryptoKey.generate();
  private final AtomicLong lastGlobalId = new AtomicLong(4096);

  public Credentials add(Credentials credentials) {
    entries.put(credentials.name(), credentials);
    return credentials;
  }

  @Override
  public Optional<Credentials> find(EntityName name) {
    return Optional.ofNullable(entries.get(name));
  }

  @Override
  public CryptoKey clusterSecret() {
    return clusterSecret;
  }

  @Override
  public CompletableFuture<Long> nextGlobalId() {
    return CompletableFuture.completedFuture(lastGlobalId.incrementAndGet());
  }
}
