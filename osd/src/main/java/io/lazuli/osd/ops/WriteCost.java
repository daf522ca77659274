package io.lazuli.osd.ops;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;

import io.lazuli.device.Blocks;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.map.Pool;
import java.util.List;

/** The buffers that a write needs until it has committed, which may be far more than it carries. */
final class WriteCost {
  /** A range that begins and ends within stripes adds about this on each shard. */
  private static final long EDGE_BYTES = 2 * BLOCK_BYTES;

  private WriteCost() {}

  /**
   * Returns their size in bytes.
   *
   * @throws Refusal if that is more than one request may take
   */
  static long of(List<Change> changes, Pool pool) {
    long blockBytes = 0;
    long ranges = 0;
    for (Change change : changes) {
      if (change instanceof Change.Write write) {
        long end = write.offset() + write.data().readableBytes();
        blockBytes += Blocks.roundUp(end) - Blocks.roundDown(write.offset());
        ranges++;
      } else if (change instanceof Change.Zero) {
        ranges++;
      }
    }
    Refusal.unless(blockBytes <= Limits.REQUEST_WRITTEN_BYTES, EMSGSIZE);
    if (!pool.isErasure()) {
      return blockBytes;
    }
    long shardBytes =
        blockBytes * pool.size() / pool.dataShards()
            + Math.max(0, ranges - 1) * pool.size() * EDGE_BYTES;
    Refusal.unless(shardBytes <= Limits.REQUEST_SHARD_BYTES, EMSGSIZE);
    return shardBytes;
  }
}
