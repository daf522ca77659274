package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyDatabase;
import io.lazuli.protocol.auth.KeyType;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.RotatingKeys;
import io.lazuli.protocol.cephx.ticket.SealedTicket;
import io.lazuli.protocol.cephx.ticket.Ticket;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityType;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.TreeMap;

/**
 * The monitors' rotating keys. Time is cut into periods of one ticket lifetime, and each service's
 * key for a period is derived from the cluster's secret, so all monitors agree without a word.
 */
final class KeySchedule {
  private final KeyDatabase database;
  private final InstantSource clock;
  private final Duration loginLifetime;
  private final Duration serviceLifetime;

  KeySchedule(Config config, KeyDatabase database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
    this.loginLifetime = config.get(ProtocolSettings.AUTH_MON_TICKET_TTL);
    this.serviceLifetime = config.get(ProtocolSettings.AUTH_SERVICE_TICKET_TTL);
  }

  Grant issue(Credentials holder, long globalId, EntityType service) {
    Instant now = clock.instant();
    Duration lifetime = lifetime(service);
    CryptoKey sessionKey = CryptoKey.generate(holder.key().type());
    long keyPrint = service == EntityType.AUTH ? Ticket.printOf(holder.key()) : 0;
    String caps = holder.caps().getOrDefault(service.word(), "");
    Ticket ticket =
        new Ticket(holder.name(), globalId, now.plus(lifetime), sessionKey, caps, keyPrint);
    long period = period(service, now);
    return new Grant(service, sessionKey, lifetime, ticket.seal(period, key(service, period)));
  }

  /** Opens a ticket with a key that has never left the monitors. */
  Ticket open(EntityType service, SealedTicket ticket) {
    return Ticket.open(ticket, key(service, ticket.keyId()), clock.instant());
  }

  /** From the last period, whose tickets may still be valid, to the one after the next. */
  RotatingKeys rotatingKeys(EntityType service) {
    long now = period(service, clock.instant());
    Map<Long, CryptoKey> keys = new TreeMap<>();
    for (long period = now - 1; period <= now + 2; period++) {
      keys.put(period, key(service, period));
    }
    return new RotatingKeys(keys, lifetime(service).dividedBy(2));
  }

  private CryptoKey key(EntityType service, long period) {
    byte[] label =
        Encoder.toBytes(out -> out.string("lazuli service key").u32(service.code()).u64(period));
    return new CryptoKey(KeyType.AES, database.clusterSecret().sign(label), Instant.EPOCH);
  }

  private long period(EntityType service, Instant time) {
    return time.toEpochMilli() / lifetime(service).toMillis();
  }

  private Duration lifetime(EntityType service) {
    return service == EntityType.AUTH ? loginLifetime : serviceLifetime;
  }
}
