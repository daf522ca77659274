package io.lazuli.protocol.encoding;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A constant of an enum whose sets are stored as bits and shown as Ceph's words. */
public interface Flag {
  /** The position in the stored number; it never changes. */
  int bit();

  String name();

  /** What operators read and type. */
  default String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  static long toBits(Collection<? extends Flag> flags) {
    long bits = 0;
    for (Flag flag : flags) {
      bits |= 1L << flag.bit();
    }
    return bits;
  }

  /** The flags that are set in a number; unknown bits are dropped. */
  static <F extends Enum<F> & Flag> Set<F> fromBits(Class<F> type, long bits) {
    Set<F> flags = EnumSet.allOf(type);
    flags.removeIf(flag -> (bits & (1L << flag.bit())) == 0);
    return flags;
  }

  static <F extends Enum<F> & Flag> Optional<F> ofWord(Class<F> type, String word) {
    return Arrays.stream(type.getEnumConstants()).filter(f -> f.word().equals(word)).findFirst();
  }

  static String join(Collection<? extends Flag> flags, String separator) {
    return flags.stream().map(Flag::word).collect(Collectors.joining(separator));
  }

  /** An immutable copy that iterates in the order of declaration. */
  static <F extends Enum<F>> Set<F> copyOf(Collection<F> flags) {
    return flags.isEmpty() ? Set.of() : Collections.unmodifiableSet(EnumSet.copyOf(flags));
  }

  /** An immutable copy with one flag set or cleared. */
  static <F extends Enum<F>> Set<F> with(Set<F> flags, F flag, boolean set) {
    Set<F> changed = EnumSet.of(flag);
    changed.addAll(flags);
    if (!set) {
      changed.remove(flag);
    }
    return copyOf(changed);
  }
}
