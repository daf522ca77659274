package io.lazuli.protocol.map;

import java.util.Collections;
import java.util.List;

/**
 * The exceptions to CRUSH for one PG.
 *
 * @param temp Ceph's pg_temp: the acting set that the primary asked for; empty for none
 * @param tempPrimary Ceph's primary_temp, or {@link Placement#NO_PRIMARY}
 * @param explicit Ceph's pg_upmap: replaces CRUSH's result as a whole; empty for none
 * @param remaps Ceph's pg_upmap_items: the balancer's substitutions, applied in order
 */
public record PgOverride(
    List<Integer> temp, int tempPrimary, List<Integer> explicit, List<Remap> remaps) {
  public static final PgOverride NONE =
      new PgOverride(List.of(), Placement.NO_PRIMARY, List.of(), List.of());

  /** Where CRUSH says {@code from}, take {@code to}, unless that is out or already chosen. */
  public record Remap(int from, int to) {
    /** Substitutes in place, and says whether that changed anything. */
    public boolean applyTo(List<Integer> osds) {
      return !osds.contains(to) && Collections.replaceAll(osds, from, to);
    }
  }

  public PgOverride {
    temp = List.copyOf(temp);
    explicit = List.copyOf(explicit);
    remaps = List.copyOf(remaps);
  }

  public PgOverride withTemp(List<Integer> osds, int primary) {
    return new PgOverride(osds, primary, explicit, remaps);
  }

  public PgOverride withExplicit(List<Integer> osds) {
    return new PgOverride(temp, tempPrimary, osds, remaps);
  }

  public PgOverride withRemaps(List<Remap> substitutions) {
    return new PgOverride(temp, tempPrimary, explicit, substitutions);
  }
}
