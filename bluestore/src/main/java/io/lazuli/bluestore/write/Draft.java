package io.lazuli.bluestore.write;

import io.lazuli.bluestore.CollectionInfo.Compression;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.cache.Stripe;
import io.lazuli.bluestore.metadata.ExtentMap;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.UsageTable;

/**
 * A transaction's private copy of an object. Nobody else sees it unless the transaction succeeds.
 */
final class Draft {
  final Stripe stripe;
  final Onode onode;
  final ExtentMap extents;

  /** The transaction's change to the usage of the object's pool. */
  final UsageTable.Change usage;

  ObjectId id;
  Compression compression = Compression.NONE;

  /** Whether the object's record must be written. */
  boolean changed;

  Draft(ObjectId id, Stripe stripe, Onode onode, UsageTable.Change usage) {
    this.id = id;
    this.stripe = stripe;
    this.onode = onode;
    this.extents = new ExtentMap(onode, stripe);
    this.usage = usage;
  }

  void growTo(int size) {
    onode.size = Math.max(onode.size, size);
  }
}
