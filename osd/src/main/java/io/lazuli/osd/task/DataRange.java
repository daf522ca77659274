package io.lazuli.osd.task;

import io.lazuli.bluestore.ObjectId;

/**
 * Bytes of a head or clone, never empty and never past its end.
 *
 * @param snap {@link ObjectId#HEAD} or a clone's id
 */
public record DataRange(long snap, long offset, int length) {}
