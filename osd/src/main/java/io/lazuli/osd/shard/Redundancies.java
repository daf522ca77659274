package io.lazuli.osd.shard;

import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.erasure.ErasureCoding;
import io.lazuli.osd.erasure.Layout;
import io.lazuli.osd.replication.Replication;
import io.lazuli.protocol.map.Pool;

/** Chooses a pool's back end. */
final class Redundancies {
  private static final Redundancy REPLICATION = new Replication();

  private Redundancies() {}

  static Redundancy of(Pool pool) {
    return pool.erasure()
        .<Redundancy>map(profile -> new ErasureCoding(Layout.of(profile)))
        .orElse(REPLICATION);
  }
}
