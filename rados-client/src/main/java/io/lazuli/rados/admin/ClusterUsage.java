package io.lazuli.rados.admin;

/** Raw space over all OSDs, and the number of objects in all pools. */
public record ClusterUsage(long totalBytes, long usedBytes, long availableBytes, long objects) {}
