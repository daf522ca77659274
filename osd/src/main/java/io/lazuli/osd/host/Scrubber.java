package io.lazuli.osd.host;

import io.lazuli.osd.copy.Member;
import io.lazuli.protocol.report.PgStats;
import io.netty.buffer.ByteBuf;

/** Checks one PG's copies against each other. Each acting copy has one for each interval. */
public interface Scrubber {
  /** A message from another copy's scrubber, lent for the call. */
  void onMessage(Member from, ByteBuf message);

  /** Called on the primary every {@link PgShard#TICK}. */
  void tick();

  /** Adds stamps, states and findings to the primary's report. */
  PgStats describe(PgStats stats);

  /** The interval is over. The host must not be used any more, and will not call back. */
  void close();
}
