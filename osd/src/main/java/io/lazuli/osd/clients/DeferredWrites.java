package io.lazuli.osd.clients;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * The writes of one connection that were dropped for lack of space. As in Ceph they wait at the
 * client, unanswered, until it sends them again. Used on the connection's thread.
 */
final class DeferredWrites {
  private static final int HASH_MASK = 0xFFFF;

  private final BooleanSupplier isStoreFull;

  /** For each pool, the low bits of the dropped writes' object hashes. */
  private final Map<Long, BitSet> dropped = new HashMap<>();

  DeferredWrites(BooleanSupplier isStoreFull) {
    this.isStoreFull = isStoreFull;
  }

  /**
   * Whether a write must be dropped. Once one has been, so must the later ones, or they would
   * overtake it. A deletion goes ahead unless its own object has such a write.
   */
  boolean defers(OsdOpRequest write, Pool pool) {
    BitSet earlier = dropped.isEmpty() ? null : dropped.get(pool.id());
    if ((earlier == null && !isFull(pool))
        || write.has(RequestFlags.FULL_TRY)
        || write.has(RequestFlags.FULL_FORCE)) {
      return false;
    }
    int object = write.target().hash() & HASH_MASK;
    if (isDeletion(write) && (earlier == null || !earlier.get(object))) {
      return false;
    }
    dropped.computeIfAbsent(pool.id(), id -> new BitSet()).set(object);
    return true;
  }

  boolean isEmpty() {
    return dropped.isEmpty();
  }

  /** Whether there is room again for some dropped write. */
  boolean canResume(OsdMap map) {
    dropped.keySet().removeIf(pool -> map.pool(pool).isEmpty());
    return dropped.keySet().stream().anyMatch(pool -> !isFull(map.pool(pool).orElseThrow()));
  }

  private boolean isFull(Pool pool) {
    return pool.has(PoolFlag.FULL) || isStoreFull.getAsBoolean();
  }

  private static boolean isDeletion(OsdOpRequest write) {
    return write.ops().get(write.ops().size() - 1).code() == OpCode.DELETE;
  }
}
