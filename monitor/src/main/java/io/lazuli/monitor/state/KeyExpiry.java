package io.lazuli.monitor.state;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityName;
import java.time.Instant;
import java.util.Optional;

/** The keys that last only for a while. */
public final class KeyExpiry {
  private KeyExpiry() {}

  public static void set(EntityName name, Instant expiry, Draft draft) {
    draft.put(Table.JOIN_TOKENS, name.toString(), ByteString.of(expiry.toString()));
  }

  /** A key, unless it has expired. */
  public static Optional<Credentials> findValid(EntityName name, ClusterState state, Instant now) {
    boolean hasExpired =
        state
            .row(Table.JOIN_TOKENS, name.toString())
            .filter(expiry -> isPast(expiry, now))
            .isPresent();
    return hasExpired ? Optional.empty() : state.credentials(name);
  }

  public static void removeExpired(Draft draft) {
    draft
        .base()
        .table(Table.JOIN_TOKENS)
        .forEach(
            (name, expiry) -> {
              if (isPast(expiry, draft.now())) {
                draft.remove(Table.JOIN_TOKENS, name);
                draft.remove(Table.KEYS, name);
              }
            });
  }

  private static boolean isPast(ByteString expiry, Instant now) {
    return !Instant.parse(expiry.text()).isAfter(now);
  }
}
