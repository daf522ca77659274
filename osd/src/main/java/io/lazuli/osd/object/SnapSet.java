package io.lazuli.osd.object;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An object's clones, recorded on its head.
 *
 * @param sequence the newest snapshot that existed at the head's last write; later snapshots read
 *     the head
 * @param clones oldest first
 */
public record SnapSet(long sequence, List<Clone> clones) {
  public static final SnapSet EMPTY = new SnapSet(0, List.of());

  /**
   * The object as it was in some snapshots.
   *
   * @param id the snapshot under which it is stored
   * @param snapshots those that it serves, newest first
   * @param overlap the bytes known to equal those of the next newer clone, or else of the head
   */
  public record Clone(long id, List<Long> snapshots, long size, Ranges overlap) {
    public Clone withOverlap(Ranges other) {
      return new Clone(id, snapshots, size, other);
    }
  }

  /** The clone that serves a snapshot no newer than the sequence; null if the object was absent. */
  public @Nullable Clone cloneAt(long snapshot) {
    for (Clone clone : clones) {
      if (clone.id() >= snapshot) {
        return clone.snapshots().contains(snapshot) ? clone : null;
      }
    }
    return null;
  }
}
