package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.log.Version;

/**
 * What one member found of one head or clone.
 *
 * @param id without a shard, so that all members name an object alike
 * @param version zero if it could not be read
 * @param damaged whether the store could not read all of it; later fields then mean nothing
 * @param size see {@link Judge#comparableSize}
 * @param attributes a checksum of all attributes
 * @param omap a checksum of the omap and its header; zero in a shallow scrub
 * @param data see {@link DataDigest}; empty in a shallow scrub
 */
record ObjectSummary(
    ObjectId id,
    Version version,
    boolean damaged,
    long size,
    int attributes,
    int omap,
    Bytes data) {
  static ObjectSummary ofDamaged(ObjectId id, Version version) {
    return new ObjectSummary(id, version, true, 0, 0, 0, Bytes.EMPTY);
  }

  ObjectSummary withoutData() {
    return new ObjectSummary(id, version, damaged, size, attributes, omap, Bytes.EMPTY);
  }
}
