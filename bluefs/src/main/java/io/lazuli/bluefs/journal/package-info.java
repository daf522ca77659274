/**
 * The journal: a chain of checksummed blocks that starts with a snapshot of the catalog, and the
 * superblock that points to it. Only its home differs between plain and zoned devices.
 */
package io.lazuli.bluefs.journal;
