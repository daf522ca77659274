package io.lazuli.osd.object;

import io.lazuli.bluestore.ObjectStore;

/** The bounds on an object and on one request. Ceph's defaults, where it has a bound. */
public final class Limits {
  public static final long OBJECT_BYTES = 128L << 20;

  /** For an object's name and for its locator key. */
  public static final int NAME_BYTES = 2048;

  public static final int NAMESPACE_BYTES = 256;
  public static final int XATTR_NAME_BYTES = 100;

  /** All of an object's xattrs, which the store rewrites with every change to the object. */
  public static final int XATTR_TOTAL_BYTES = 4 << 20;

  /** What an xattr or an omap entry counts for on the heap, besides its name and value. */
  public static final int ENTRY_OVERHEAD_BYTES = 64;

  public static final int OMAP_KEY_BYTES = ObjectStore.MAX_KEY_BYTES;
  public static final int OMAP_VALUE_BYTES = 4 << 20;
  public static final int OMAP_PAGE_ENTRIES = 1024;
  public static final int OMAP_PAGE_BYTES = 4 << 20;
  public static final int WATCHERS_PER_OBJECT = 4096;

  /** What one request may carry to be written. */
  public static final int REQUEST_DATA_BYTES = 90 << 20;

  /** What one request may read, return or write, after write-same and copy-from have expanded. */
  public static final long REQUEST_WORK_BYTES = 192L << 20;

  /** The whole blocks that one request may write. With its metadata they fit a peer's message. */
  public static final long REQUEST_WRITTEN_BYTES = OBJECT_BYTES + (4 << 20);

  /** The same on all shards of an erasure-coded pool together, which the primary holds at once. */
  public static final long REQUEST_SHARD_BYTES = 208L << 20;

  /** The snapshots that the clones of one object may serve, all of which its state lists. */
  public static final int SNAPSHOTS_PER_OBJECT = 65_536;

  /**
   * The part of a request's work that passes through the heap: all but data that is plainly read or
   * written.
   */
  public static final int REQUEST_HEAP_BYTES = 24 << 20;

  /** The names and values that one request may store. Every member copies them several times. */
  public static final int REQUEST_METADATA_BYTES = 10 << 20;

  /**
   * What a byte on the heap counts for in budgets that are sized for payloads. The heap is smaller,
   * and holds several copies.
   */
  public static final int HEAP_WEIGHT = 8;

  /** How many keys, xattrs and extents one request may change. */
  public static final int REQUEST_CHANGES = 100_000;

  private Limits() {}
}
