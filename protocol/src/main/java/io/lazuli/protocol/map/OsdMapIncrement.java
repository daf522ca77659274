package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.protocol.entity.EntityAddress;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;

/**
 * The difference between one epoch and the one before. Each entry replaces its predecessor whole,
 * and an empty value removes it. Made by {@link OsdMapEditor}.
 *
 * @param epoch the epoch that this increment produces
 * @param lastPoolId the highest pool id ever used
 */
public record OsdMapIncrement(
    UUID fsid,
    Epoch epoch,
    Instant modified,
    long lastPoolId,
    Optional<CrushMap> crush,
    Optional<ClusterPolicy> policy,
    Map<Long, Optional<Pool>> pools,
    Map<Integer, Optional<OsdInfo>> osds,
    Map<PgId, Optional<PgOverride>> overrides,
    Map<EntityAddress, Optional<Instant>> blocklist) {

  public OsdMapIncrement {
    pools = Collections.unmodifiableMap(new TreeMap<>(pools));
    osds = Collections.unmodifiableMap(new TreeMap<>(osds));
    overrides = Collections.unmodifiableMap(new TreeMap<>(overrides));
    blocklist = Collections.unmodifiableMap(new LinkedHashMap<>(blocklist));
  }
}
