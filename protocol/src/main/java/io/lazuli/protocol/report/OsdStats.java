package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Map;

/**
 * How full an OSD's store is, and what troubles it. The monitors mark it full when the store says
 * so, or when the used share of {@code totalBytes} reaches the map's ratio.
 *
 * @param totalBytes what the store can hold
 * @param availableBytes what is left for objects
 * @param full whether the store refuses writes now
 * @param pools this OSD's own copies and shards, by pool id
 * @param slowOps requests that have been waiting for too long
 * @param alerts health warnings by Ceph's codes, such as "BLUEFS_SPILLOVER"; each text says what to
 *     do
 */
public record OsdStats(
    long totalBytes,
    long availableBytes,
    long metadataBytes,
    boolean full,
    Map<Long, PoolUsage> pools,
    int slowOps,
    Map<String, String> alerts) {
  private static final int VERSION = 1;

  public static final OsdStats NONE = new OsdStats(0, 0, 0, false, Map.of(), 0, Map.of());

  /**
   * The space of one pool.
   *
   * @param storedBytes what was written, holes not counted
   * @param allocatedBytes what that takes on the device
   * @param compressedOriginalBytes the part of {@code storedBytes} that is compressed
   * @param compressedAllocatedBytes what that part takes on the device
   */
  public record PoolUsage(
      long storedBytes,
      long allocatedBytes,
      long compressedOriginalBytes,
      long compressedAllocatedBytes) {
    public static final PoolUsage NONE = new PoolUsage(0, 0, 0, 0);

    public PoolUsage plus(PoolUsage other) {
      return new PoolUsage(
          storedBytes + other.storedBytes,
          allocatedBytes + other.allocatedBytes,
          compressedOriginalBytes + other.compressedOriginalBytes,
          compressedAllocatedBytes + other.compressedAllocatedBytes);
    }

    private void encode(Encoder out) {
      out.u64(storedBytes)
          .u64(allocatedBytes)
          .u64(compressedOriginalBytes)
          .u64(compressedAllocatedBytes);
    }

    private static PoolUsage decode(Decoder in) {
      return new PoolUsage(in.u64(), in.u64(), in.u64(), in.u64());
    }
  }

  public long usedBytes() {
    return totalBytes - availableBytes;
  }

  /** The used share, from 0 to 1. */
  public double utilization() {
    return totalBytes == 0 ? 0 : (double) usedBytes() / totalBytes;
  }

  /** What all pools take on the device. */
  public long dataBytes() {
    return pools.values().stream().mapToLong(PoolUsage::allocatedBytes).sum();
  }

  void encode(Encoder out) {
    int mark = out.begin(VERSION, VERSION);
    out.u64(totalBytes).u64(availableBytes).u64(metadataBytes).bool(full);
    out.map(pools, Encoder::u64, (o, usage) -> usage.encode(o));
    out.u32(slowOps).map(alerts, Encoder::string, Encoder::string).end(mark);
  }

  static OsdStats decode(Decoder outer) {
    return outer.versioned(
        "OSD statistics",
        VERSION,
        (in, version) ->
            new OsdStats(
                in.u64(),
                in.u64(),
                in.u64(),
                in.bool(),
                in.map(Decoder::u64, PoolUsage::decode),
                in.u32(),
                in.map(Decoder::string, Decoder::string)));
  }
}
