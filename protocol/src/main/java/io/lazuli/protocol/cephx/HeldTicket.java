package io.lazuli.protocol.cephx;

import io.lazuli.protocol.cephx.ticket.Grant;
import java.time.Instant;

/** A ticket in a wallet. Its times are by the holder's clock, which need not agree with others. */
record HeldTicket(Grant grant, Instant received) {
  /** Halfway, which leaves the other half for the monitors to be away. */
  boolean isDue(Instant now) {
    return now.isBefore(received) || !now.isBefore(received.plus(grant.validity().dividedBy(2)));
  }

  boolean hasExpired(Instant now) {
    return !now.isBefore(received.plus(grant.validity()));
  }
}
