package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.op.OpTarget;

/**
 * Where a PG is served, with all else whose change makes its OSDs drop the requests that they have.
 * So a request must be sent again exactly when its route is no longer equal.
 *
 * @param resendIn the last epoch in which the monitors asked for a resend
 */
record Route(
    PgId pg,
    Placement placement,
    boolean erasure,
    int pgCount,
    int size,
    int minSize,
    Epoch resendIn) {

  int shard() {
    return erasure ? placement.primaryShard() : OpTarget.NO_SHARD;
  }
}
