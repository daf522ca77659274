package io.lazuli.osd.scrub;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.protocol.encoding.ByteString;
import java.util.Locale;
import java.util.SortedMap;
import java.util.stream.Collectors;

/**
 * An object, with its clones, whose copies are not as they should be.
 *
 * @param faults the members that are wrong, or that differ from the likeliest copy
 */
public record Finding(ObjectId head, SortedMap<Member, Fault> faults) {
  /** What is wrong with one copy, by Ceph's names. Stored by position, so new ones go last. */
  public enum Fault {
    MISSING,
    READ_ERROR,
    OBJECT_INFO_INCONSISTENCY,
    SIZE_MISMATCH,
    ATTR_VALUE_MISMATCH,
    OMAP_DIGEST_MISMATCH,
    DATA_DIGEST_MISMATCH,
    SNAPSET_INCONSISTENCY
  }

  /** The object's name, safe to print. */
  public String name() {
    String prefix = head.namespace().isEmpty() ? "" : head.namespace() + "/";
    return ByteString.printable(prefix + head.name());
  }

  @Override
  public String toString() {
    return faults.entrySet().stream()
        .map(fault -> fault.getValue().name().toLowerCase(Locale.ROOT) + " on " + fault.getKey())
        .collect(Collectors.joining(", ", name() + ": ", ""));
  }
}
