package io.lazuli.osd.object;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What objects count for in a pool's statistics, or a difference of two such counts.
 *
 * @param objects heads, whiteouts among them, and clones
 * @param bytes logical bytes, with what clones share counted once
 */
public record ObjectUsage(long objects, long bytes, long clones, long whiteouts) {
  public static final ObjectUsage NONE = new ObjectUsage(0, 0, 0, 0);

  /** The usage of a head together with its clones. */
  public static ObjectUsage of(@Nullable ObjectState head) {
    if (head == null) {
      return NONE;
    }
    List<SnapSet.Clone> clones = head.snapSet().clones();
    long bytes = head.size();
    for (SnapSet.Clone clone : clones) {
      bytes += clone.size() - clone.overlap().bytes();
    }
    return new ObjectUsage(1L + clones.size(), bytes, clones.size(), head.whiteout() ? 1 : 0);
  }

  public ObjectUsage plus(ObjectUsage other) {
    return new ObjectUsage(
        objects + other.objects,
        bytes + other.bytes,
        clones + other.clones,
        whiteouts + other.whiteouts);
  }

  public ObjectUsage minus(ObjectUsage other) {
    return new ObjectUsage(
        objects - other.objects,
        bytes - other.bytes,
        clones - other.clones,
        whiteouts - other.whiteouts);
  }
}
