package io.lazuli.rados.data;

/**
 * Part of an omap. The OSD may return fewer entries than were asked for.
 *
 * @param <T> the collection that holds the entries
 * @param entries the keys, or the keys with their values, in key order
 * @param more whether others follow the last of these
 */
public record OmapPage<T>(T entries, boolean more) {}
