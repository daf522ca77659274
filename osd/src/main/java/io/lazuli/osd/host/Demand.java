package io.lazuli.osd.host;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.ops.ObjectService;

/**
 * As much of a request as decides whether it would have to wait. It holds no payload.
 *
 * @param head its object, without a shard
 * @param passesWaitingCopy it need not wait for a copy-from that is ahead of it
 */
public record Demand(ObjectId head, boolean writes, boolean passesWaitingCopy) {
  public static Demand of(ClientRequest request) {
    return new Demand(
        ObjectService.headOf(request.message().target(), ObjectId.NO_SHARD),
        request.kind().changesObject(),
        request.kind().passesWaitingCopy(request.message()));
  }
}
