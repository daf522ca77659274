package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The connection to one run of one OSD, and its troubles. Guarded by the dispatcher's lock. */
final class OsdLink {
  private static final Duration FIRST_PAUSE = Duration.ofMillis(20);
  private static final int MAX_DOUBLINGS = 6;

  /** Enough to outlast the renewal of a ticket. */
  private static final int MAX_DENIALS = 8;

  final int osd;
  final EntityAddress address;
  final Map<Long, BlockedRange> backoffs = new HashMap<>();

  /** Null during the pause after a failure. */
  @Nullable Connection connection;

  private int failures;
  private int denials;

  OsdLink(int osd, EntityAddress address) {
    this.osd = osd;
    this.address = address;
  }

  boolean blocks(PgId pg, int hash) {
    return !backoffs.isEmpty()
        && backoffs.values().stream().anyMatch(backoff -> backoff.covers(pg, hash));
  }

  void answered() {
    failures = 0;
    denials = 0;
  }

  /** Gives the pause before the next try. */
  Duration failed(CloseReason reason) {
    connection = null;
    backoffs.clear();
    denials = reason.kind() == CloseReason.Kind.DENIED ? denials + 1 : 0;
    failures = Math.min(failures + 1, MAX_DOUBLINGS);
    return FIRST_PAUSE.multipliedBy(1L << (failures - 1));
  }

  boolean keepsDenying() {
    return denials >= MAX_DENIALS;
  }
}
