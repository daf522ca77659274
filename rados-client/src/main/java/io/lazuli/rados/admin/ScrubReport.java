package io.lazuli.rados.admin;

import io.lazuli.rados.listing.ObjectEntry;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * The damage that the last scrub of a placement group found and left. Errors are named in Ceph's
 * words, such as {@code read_error} or {@code size_mismatch}.
 *
 * @param epoch tells this scrub's report from those of others
 * @param objects those whose copies are damaged or differ
 * @param snapshotSets the objects whose clones do not match their record of them. Only Ceph has any
 */
public record ScrubReport(int epoch, List<DamagedObject> objects, List<SnapshotSet> snapshotSets) {
  /**
   * An object, or one clone of it, whose copies are damaged or differ.
   *
   * @param object its name
   * @param snapshot the clone's id, or {@link io.lazuli.rados.snapshot.ObjectClone#HEAD}
   * @param version its version, or 0 if that was not reported
   * @param errors how the copies differ
   * @param copies its replicas or shards. Lazuli lists the faulty ones, and Ceph all
   */
  public record DamagedObject(
      ObjectEntry object, long snapshot, long version, List<String> errors, List<Copy> copies) {}

  /**
   * What one OSD holds of a damaged object.
   *
   * @param osd the OSD's id
   * @param shard its place in an erasure-coded pool
   * @param isPrimary whether the OSD leads the placement group
   * @param errors what is wrong with this copy by itself
   * @param size in bytes, if it was reported
   * @param dataDigest the CRC-32C of the data, if it was reported
   * @param omapDigest the CRC-32C of the omap, if it was reported
   */
  public record Copy(
      int osd,
      OptionalInt shard,
      boolean isPrimary,
      List<String> errors,
      OptionalLong size,
      OptionalInt dataDigest,
      OptionalInt omapDigest) {}

  /**
   * An object whose clones do not match its record of them.
   *
   * @param object its name
   * @param snapshot the clone's id, or {@link io.lazuli.rados.snapshot.ObjectClone#HEAD}
   * @param errors what is wrong
   * @param extraClones those that exist, and should not
   * @param missingClones those that should exist, and do not
   */
  public record SnapshotSet(
      ObjectEntry object,
      long snapshot,
      List<String> errors,
      List<Long> extraClones,
      List<Long> missingClones) {}
}
