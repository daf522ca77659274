package io.lazuli.monitor.live;

import io.lazuli.protocol.entity.EntityAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** The clients that have registered as service daemons, for as long as they stay connected. */
public final class ServiceRegistry {
  /** How often a monitor renews the registrations of its clients. */
  public static final Duration RENEWAL = Duration.ofSeconds(5);

  private static final int MAX_DAEMONS = 4096;
  private static final int MISSED_RENEWALS = 3;

  /** One registered client. */
  public record Daemon(
      String service,
      String name,
      long globalId,
      EntityAddress address,
      Instant started,
      Map<String, String> metadata,
      Map<String, String> status) {
    public Daemon withStatus(Map<String, String> changed) {
      return new Daemon(service, name, globalId, address, started, metadata, changed);
    }
  }

  private record Entry(Daemon daemon, long renewedNanos) {}

  private final LongSupplier clock;
  private final Map<Long, Entry> byClient = new TreeMap<>();

  ServiceRegistry(LongSupplier clock) {
    this.clock = clock;
  }

  public void renew(Daemon daemon) {
    if (byClient.containsKey(daemon.globalId) || daemons().size() < MAX_DAEMONS) {
      byClient.put(daemon.globalId, new Entry(daemon, clock.getAsLong()));
    }
  }

  public void remove(long globalId) {
    byClient.remove(globalId);
  }

  public List<Daemon> daemons() {
    long now = clock.getAsLong();
    byClient
        .values()
        .removeIf(entry -> now - entry.renewedNanos > RENEWAL.toNanos() * MISSED_RENEWALS);
    return byClient.values().stream().map(Entry::daemon).toList();
  }
}
