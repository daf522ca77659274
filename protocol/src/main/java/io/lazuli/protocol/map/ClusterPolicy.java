package io.lazuli.protocol.map;

import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * What operators have set for the whole cluster.
 *
 * @param minClientRelease the oldest Ceph release whose clients must work (12 is Luminous); stock
 *     RBD clients choose their clone format by it
 */
public record ClusterPolicy(
    Set<ClusterFlag> flags,
    FullRatios fullRatios,
    int minClientRelease,
    Map<String, ErasureProfile> erasureProfiles) {

  /** Luminous, the first release whose clients understand explicit placement. */
  public static final int OLDEST_CLIENT_RELEASE = 12;

  public static final ClusterPolicy DEFAULT =
      new ClusterPolicy(
          Set.of(),
          new FullRatios(0.85, 0.90, 0.99),
          OLDEST_CLIENT_RELEASE,
          Map.of("default", ErasureProfile.of("default", 2, 2)));

  /** The used shares of an OSD at which it warns, refuses backfill, and refuses writes. */
  public record FullRatios(double nearFull, double backfillFull, double full) {}

  public ClusterPolicy {
    flags = Flag.copyOf(flags);
    erasureProfiles = Collections.unmodifiableMap(new TreeMap<>(erasureProfiles));
  }

  public ClusterPolicy withFlags(Set<ClusterFlag> changed) {
    return new ClusterPolicy(changed, fullRatios, minClientRelease, erasureProfiles);
  }

  public ClusterPolicy withFullRatios(FullRatios ratios) {
    return new ClusterPolicy(flags, ratios, minClientRelease, erasureProfiles);
  }

  public ClusterPolicy withMinClientRelease(int release) {
    return new ClusterPolicy(flags, fullRatios, release, erasureProfiles);
  }

  public ClusterPolicy withProfile(ErasureProfile profile) {
    Map<String, ErasureProfile> profiles = new TreeMap<>(erasureProfiles);
    profiles.put(profile.name(), profile);
    return new ClusterPolicy(flags, fullRatios, minClientRelease, profiles);
  }

  public ClusterPolicy withoutProfile(String name) {
    Map<String, ErasureProfile> profiles = new TreeMap<>(erasureProfiles);
    profiles.remove(name);
    return new ClusterPolicy(flags, fullRatios, minClientRelease, profiles);
  }
}
