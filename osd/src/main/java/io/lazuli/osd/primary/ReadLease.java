package io.lazuli.osd.primary;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peer.ReplicationMessages;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The right to answer reads without asking anybody. Every acting member promises to make a later
 * primary wait, and a later primary must hear from one of them. Each side measures on its own
 * clock, and the lease counts from before the request was sent, so the clocks need not agree.
 *
 * <p>It is renewed only while reads come: an idle PG sends nothing, and its next read takes one
 * round trip more.
 */
public final class ReadLease {
  /** A read renews the lease when less than this fraction of it is left. */
  private static final int RENEW_DIVISOR = 4;

  private final PgInterval pg;
  private final Runnable onGranted;
  private final List<Member> grantors;
  private final Set<Member> awaited = new TreeSet<>();
  private final long leaseNanos;
  private long validUntilNanos;
  private long requestedNanos;

  public ReadLease(PgInterval pg, Runnable onGranted) {
    this.pg = pg;
    this.onGranted = onGranted;
    this.grantors = pg.mapping().acting().subList(1, pg.mapping().acting().size());
    this.leaseNanos = pg.settings().leaseTime().toNanos();
    this.validUntilNanos = pg.nanoTime();
  }

  /** Whether a read may be served now. If not, the listener runs when one may. */
  public boolean allowsRead() {
    if (grantors.isEmpty()) {
      return true;
    }
    long now = pg.nanoTime();
    long left = validUntilNanos - now;
    if (left < leaseNanos / RENEW_DIVISOR && awaited.isEmpty()) {
      requestedNanos = now;
      awaited.addAll(grantors);
      ask();
    }
    return left > 0;
  }

  /** Whether some member has left a request unanswered for a whole lease. */
  public boolean isOverdue() {
    return !awaited.isEmpty() && pg.nanoTime() - requestedNanos > leaseNanos;
  }

  public void onGrant(Member from, ReplicationMessages.LeaseGrant grant) {
    if (grant.stampNanos() == requestedNanos && awaited.remove(from) && awaited.isEmpty()) {
      validUntilNanos = requestedNanos + leaseNanos;
      onGranted.run();
    }
  }

  public void tick() {
    if (!awaited.isEmpty() && pg.nanoTime() - requestedNanos >= PgShard.TICK.toNanos()) {
      ask();
    }
  }

  private void ask() {
    for (Member member : awaited) {
      pg.channels()
          .sendOnce(member, new ReplicationMessages.LeaseRequest(requestedNanos, leaseNanos));
    }
  }
}
