package io.lazuli.osd.pipeline;

import io.lazuli.protocol.report.PgCounters;

/** What clients have asked of one primary in its interval. */
public final class Traffic {
  long reads;
  long readBytes;
  long writes;
  long writeBytes;

  Traffic() {}

  public PgCounters addTo(PgCounters counters) {
    return counters
        .with(PgCounters.Counter.READ, reads)
        .with(PgCounters.Counter.READ_BYTES, readBytes)
        .with(PgCounters.Counter.WRITE, writes)
        .with(PgCounters.Counter.WRITE_BYTES, writeBytes);
  }
}
