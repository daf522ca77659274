package io.lazuli.rados.listing;

import java.util.List;

/**
 * One step of a listing.
 *
 * @param objects what was found, which may be nothing although more follows
 * @param rest what is still to list; the listing is done when this is empty
 */
public record ObjectPage(List<ObjectEntry> objects, ObjectRange rest) {}
