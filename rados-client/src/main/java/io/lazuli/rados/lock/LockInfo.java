package io.lazuli.rados.lock;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The state of a lock. It is free if it has no holders. */
public record LockInfo(boolean isExclusive, String tag, List<Holder> holders) {
  /** One hold on a lock. The address, {@code host:port/nonce}, suits the blocklist. */
  public record Holder(
      long client, String cookie, String address, String description, Optional<Instant> expires) {}
}
