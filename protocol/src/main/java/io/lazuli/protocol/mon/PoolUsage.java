package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** What {@code rados df} shows of a pool. */
public record PoolUsage(Contents contents, Traffic traffic, Space space) {
  private static final int COUNTER_BYTES = 256;
  private static final int COUNTERS_USED = 11;

  /** The objects; {@code bytes} counts each once. */
  public record Contents(
      long bytes,
      long objects,
      long clones,
      long copies,
      long missingOnPrimary,
      long degraded,
      long unfound) {}

  /** Clients' requests since the pool was made. */
  public record Traffic(long reads, long readKib, long writes, long writtenKib) {}

  /** The devices' view, counting every copy and shard. */
  public record Space(
      long allocatedBytes,
      long storedBytes,
      long compressedBytes,
      long compressedAllocatedBytes,
      long compressedOriginalBytes) {}

  static PoolUsage decode(Decoder in) {
    Decoder.Envelope whole = in.begin("pool statistics", 7);
    Decoder.Envelope collection = in.begin("pool statistics", 2);
    Decoder.Envelope counters = in.begin("pool statistics", 20);
    Contents contents =
        new Contents(in.u64(), in.u64(), in.u64(), in.u64(), in.u64(), in.u64(), in.u64());
    Traffic traffic = new Traffic(in.u64(), in.u64(), in.u64(), in.u64());
    in.end(counters);
    in.end(collection);
    in.skip(2 * Long.BYTES + 2 * Integer.BYTES); // Log sizes and counts of OSDs.
    Space space =
        in.versioned(
            "pool space",
            1,
            (body, version) -> {
              body.skip(3 * Long.BYTES); // Figures of whole devices.
              return new Space(body.u64(), body.u64(), body.u64(), body.u64(), body.u64());
            });
    in.end(whole);
    return new PoolUsage(contents, traffic, space);
  }

  void encode(Encoder out) {
    out.versioned(
        7,
        5,
        whole ->
            whole
                .versioned(
                    2, 2, collection -> collection.versioned(14, 3, this::encodeCounters).u32(0))
                .zeros(2 * Long.BYTES + 2 * Integer.BYTES)
                .versioned(1, 1, this::encodeSpace)
                .u32(1));
  }

  private void encodeCounters(Encoder out) {
    out.u64(contents.bytes).u64(contents.objects).u64(contents.clones).u64(contents.copies);
    out.u64(contents.missingOnPrimary).u64(contents.degraded).u64(contents.unfound);
    out.u64(traffic.reads).u64(traffic.readKib).u64(traffic.writes).u64(traffic.writtenKib);
    out.zeros(COUNTER_BYTES - COUNTERS_USED * Long.BYTES);
  }

  private void encodeSpace(Encoder out) {
    out.zeros(3 * Long.BYTES).u64(space.allocatedBytes).u64(space.storedBytes);
    out.u64(space.compressedBytes)
        .u64(space.compressedAllocatedBytes)
        .u64(space.compressedOriginalBytes);
    out.zeros(2 * Long.BYTES);
  }
}
