package io.lazuli.bluestore.zoned.index;

import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Placements by address, no two of which overlap. Not thread-safe. */
final class PlacementMap {
  private final NavigableMap<Long, Placement> byAddress = new TreeMap<>();

  /** Adds a placement, or replaces the one that starts at the same address. */
  void put(Placement placement) {
    byAddress.put(placement.address(), placement);
  }

  /** Returns the part from {@code address} on of the placement that has it. */
  @Nullable Placement from(long address) {
    Map.Entry<Long, Placement> floor = byAddress.floorEntry(address);
    if (floor == null || floor.getValue().addresses().end() <= address) {
      return null;
    }
    return floor.getValue().within(Extent.between(address, Long.MAX_VALUE));
  }

  /** Removes and returns whatever lies within the range. */
  List<Placement> remove(Extent range) {
    List<Placement> removed = new ArrayList<>(1);
    for (Placement found : overlapping(range)) {
      byAddress.remove(found.address());
      if (found.address() < range.offset()) {
        put(found.within(Extent.between(0, range.offset())));
      }
      if (found.addresses().end() > range.end()) {
        put(found.within(Extent.between(range.end(), Long.MAX_VALUE)));
      }
      removed.add(found.within(range));
    }
    return removed;
  }

  boolean overlaps(Extent range) {
    Map.Entry<Long, Placement> last = byAddress.lowerEntry(range.end());
    return last != null && last.getValue().addresses().overlaps(range);
  }

  List<Placement> overlapping(Extent range) {
    long first = Objects.requireNonNullElse(byAddress.floorKey(range.offset()), range.offset());
    List<Placement> found = new ArrayList<>(byAddress.subMap(first, range.end()).values());
    found.removeIf(placement -> !placement.addresses().overlaps(range));
    return found;
  }

  Collection<Placement> all() {
    return byAddress.values();
  }
}
