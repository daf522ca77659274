package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.op.Backoff;
import java.util.Arrays;
import java.util.OptionalInt;

/**
 * The requests that one of Ceph's OSDs drops until further notice: those for one hash, or, for any
 * wider range, which errs on the safe side, those for the whole PG.
 */
record BlockedRange(PgId pg, OptionalInt hash) {
  static BlockedRange of(Backoff backoff) {
    byte[] ends = backoff.range().array();
    int half = ends.length / 2;
    if (!Arrays.equals(ends, 0, half, ends, half, ends.length)) {
      return new BlockedRange(backoff.pg(), OptionalInt.empty());
    }
    Decoder in = Decoder.of(ends, "backoff range");
    in.begin("object", 4);
    in.skip(in.count(1)); // The locator key.
    in.skip(in.count(1)); // The name.
    in.skip(Long.BYTES); // The snapshot.
    return new BlockedRange(backoff.pg(), OptionalInt.of(in.u32()));
  }

  boolean covers(PgId requestPg, int requestHash) {
    return pg.equals(requestPg) && hash.orElse(requestHash) == requestHash;
  }
}
