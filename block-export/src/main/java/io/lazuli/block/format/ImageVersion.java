package io.lazuli.block.format;

import io.lazuli.rados.snapshot.ObjectClone;

/**
 * What differs between an image's present state and each of its snapshots.
 *
 * @param snapshot the snapshot's id, or {@link #HEAD}
 * @param overlap how many of the first bytes come from the parent; negative if it has none
 * @param objectMapValid false once the object map may be wrong, until it is rebuilt
 */
public record ImageVersion(long snapshot, long size, long overlap, boolean objectMapValid) {
  public static final long HEAD = ObjectClone.HEAD;

  public boolean hasParent() {
    return overlap >= 0;
  }
}
