package io.lazuli.bluestore;

import java.util.SortedMap;

/**
 * An object's metadata at one moment.
 *
 * @param size the length of its data, holes included
 * @param attributes all its extended attributes, unmodifiable
 * @param hint its latest allocation hint
 */
public record ObjectStat(long size, SortedMap<Bytes, Bytes> attributes, AllocationHint hint) {}
