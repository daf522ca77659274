package io.lazuli.osd.scrub;

import io.lazuli.protocol.report.PgStats;
import java.time.Instant;
import java.util.List;

/**
 * What a PG remembers of its scrubs.
 *
 * @param errors how many objects the last scrub left unrepaired
 * @param findings the first of those
 */
public record ScrubRecord(Instant last, Instant lastDeep, long errors, List<Finding> findings) {
  static final int MAX_FINDINGS = PgStats.Scrub.MAX_NAMES;

  public ScrubRecord {
    findings = List.copyOf(findings);
  }
}
