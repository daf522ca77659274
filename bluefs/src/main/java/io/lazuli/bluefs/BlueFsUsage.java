package io.lazuli.bluefs;

/**
 * The space that BlueFS holds.
 *
 * @param mainBytes on the main device, labels and journal included; on zones, whole zones
 * @param spilledBytes the tables on the main device that belong on the DB device
 * @param writtenBytes to tables and logs since the mount, padding and moves included
 * @param movedBytes copied since the mount, to empty zones or to end a spill
 */
public record BlueFsUsage(
    long mainBytes,
    long dbBytes,
    long walBytes,
    long spilledBytes,
    long journalBytes,
    long writtenBytes,
    long movedBytes) {}
