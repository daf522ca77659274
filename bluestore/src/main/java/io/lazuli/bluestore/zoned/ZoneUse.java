package io.lazuli.bluestore.zoned;

import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZoneOwner;

/**
 * One line of the zone map.
 *
 * @param relocated whether it holds data that the cleaner has moved
 */
public record ZoneUse(Zone zone, ZoneOwner owner, boolean relocated, long liveBytes) {}
