package io.lazuli.osd.ops;

import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.ops.copy.CopyBudget;

/** What the placement groups of one OSD share. */
public record OpsResources(ObjectClasses classes, CopyBudget copyBudget) {
  /** With the object classes on the class path. */
  public static OpsResources load() {
    return new OpsResources(ObjectClasses.load(), new CopyBudget());
  }
}
