package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Where a PG lives in one epoch. Both sets hold only OSDs that are up. In a replicated pool they
 * have no gaps. In an erasure-coded pool the position is the shard, and {@link #NONE} fills a gap.
 *
 * @param up where the PG belongs
 * @param upPrimary the primary if the up set were acting, or {@link #NO_PRIMARY}
 * @param acting who serves it now: the up set, unless a temporary set is in force
 * @param primary whom clients talk to, or {@link #NO_PRIMARY}
 */
public record Placement(List<Integer> up, int upPrimary, List<Integer> acting, int primary) {
  /** A shard without an OSD. */
  public static final int NONE = CrushMap.NONE;

  public static final int NO_PRIMARY = -1;

  /** The placement of a PG that does not exist. */
  public static final Placement NOWHERE =
      new Placement(List.of(), NO_PRIMARY, List.of(), NO_PRIMARY);

  public Placement {
    up = List.copyOf(up);
    acting = List.copyOf(acting);
  }

  /** A set of OSDs as Ceph prints it: {@code [2,NONE,0]}. */
  public static String describe(List<Integer> osds) {
    return osds.stream()
        .map(osd -> osd == NONE ? "NONE" : osd.toString())
        .collect(Collectors.joining(",", "[", "]"));
  }

  public boolean hasPrimary() {
    return primary != NO_PRIMARY;
  }

  /** The primary's position in the acting set, or -1. */
  public int primaryShard() {
    return acting.indexOf(primary);
  }

  /** How many OSDs are acting, gaps not counted. */
  public int actingCount() {
    return (int) acting.stream().filter(osd -> osd != NONE).count();
  }

  /** Whether an OSD is in either set. */
  public boolean involves(int osd) {
    return acting.contains(osd) || up.contains(osd);
  }
}
