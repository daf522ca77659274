package io.lazuli.rados.admin;

/**
 * A pool's figures, as the OSDs last reported them.
 *
 * @param storedBytes the sum of the objects' sizes
 * @param usedBytes the space taken on devices, counting every replica and shard
 * @param copies the number of replicas or shards that there should be
 * @param compressedBytes the part of {@code usedBytes} that holds compressed data
 * @param compressedOriginalBytes the size of that data before compression
 */
public record PoolUsage(
    long storedBytes,
    long usedBytes,
    long objects,
    long clones,
    long copies,
    long missingOnPrimary,
    long unfound,
    long degraded,
    long reads,
    long readBytes,
    long writes,
    long writtenBytes,
    long compressedBytes,
    long compressedOriginalBytes) {}
