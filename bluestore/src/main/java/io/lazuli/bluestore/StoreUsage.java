package io.lazuli.bluestore;

import java.util.Map;

/**
 * How a store's space is used.
 *
 * @param totalBytes what the main device can hold
 * @param availableBytes what writes may still take, the store's own reserve already set aside
 * @param metadataBytes what RocksDB's files take, omaps and inline objects included
 * @param pools exact figures of committed transactions, for each pool that has objects
 */
public record StoreUsage(
    long totalBytes, long availableBytes, long metadataBytes, Map<Long, Pool> pools) {
  private static final long MAX_FULL_MARGIN_BYTES = 256L << 20;

  /**
   * Tells whether clients' writes should be refused. This comes a little before the store itself
   * refuses them, which leaves room for writes already accepted elsewhere.
   */
  public boolean isFull() {
    return availableBytes <= Math.min(totalBytes / 100, MAX_FULL_MARGIN_BYTES);
  }

  /**
   * One pool's share of a store.
   *
   * @param objects objects of all kinds
   * @param storedBytes their data without holes; bytes that clones share count for each
   * @param allocatedBytes device blocks, counted once however many clones share them
   * @param inlineBytes the data of tiny objects, which is kept in their metadata
   * @param compressedBytes the part of {@code allocatedBytes} that holds compressed data
   * @param compressedOriginalBytes the size of that data before compression
   */
  public record Pool(
      long objects,
      long storedBytes,
      long allocatedBytes,
      long inlineBytes,
      long compressedBytes,
      long compressedOriginalBytes) {
    public static final Pool EMPTY = new Pool(0, 0, 0, 0, 0, 0);

    /** Returns the raw space that the pool's data takes here. */
    public long usedBytes() {
      return allocatedBytes + inlineBytes;
    }

    public Pool plus(Pool other) {
      return new Pool(
          objects + other.objects,
          storedBytes + other.storedBytes,
          allocatedBytes + other.allocatedBytes,
          inlineBytes + other.inlineBytes,
          compressedBytes + other.compressedBytes,
          compressedOriginalBytes + other.compressedOriginalBytes);
    }
  }
}
