package io.lazuli.block.format;

/** Names an image anywhere in the cluster, by ids that a rename does not change. */
public record ImageRef(long pool, String namespace, String id) {}
