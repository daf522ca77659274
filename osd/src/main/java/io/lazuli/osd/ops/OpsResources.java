package io.lazuli.osd.ops;

import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.ops.copy.CopyBudget;
import io.lazuli.osd.watch.NotifyBudget;
import io.lazuli.protocol.messenger.MemoryQueue;

/**
 * What the placement groups of one OSD share.
 *
 * @param workingMemory for what running requests have read and built
 */
public record OpsResources(
    ObjectClasses classes,
    CopyBudget copyBudget,
    NotifyBudget notifyBudget,
    MemoryQueue workingMemory) {
  public OpsResources(ObjectClasses classes, long workingBytes) {
    this(classes, new CopyBudget(), new NotifyBudget(), new MemoryQueue(workingBytes));
  }

  /** With the working memory of an OSD that has the default memory setting. */
  public OpsResources(ObjectClasses classes) {
    this(classes, MemoryBudget.DEFAULT.directBytes() / 4);
  }
}
