package io.lazuli.osd.recovery;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The copies of objects that are known to be damaged and could not be repaired, for the report. */
final class Unrepaired {
  private static final int MAX_OBJECTS = 1000;

  private final Map<ObjectId, Set<Member>> copies = new TreeMap<>();

  void add(ObjectId head, Member damaged) {
    if (copies.size() < MAX_OBJECTS) {
      copies.computeIfAbsent(head, absent -> new HashSet<>()).add(damaged);
    }
  }

  void mended(ObjectId head, Member copy) {
    Set<Member> damaged = copies.get(head);
    if (damaged != null && damaged.remove(copy) && damaged.isEmpty()) {
      copies.remove(head);
    }
  }

  void forget(ObjectId head) {
    copies.remove(head);
  }

  Set<ObjectId> objects() {
    return Collections.unmodifiableSet(copies.keySet());
  }
}
