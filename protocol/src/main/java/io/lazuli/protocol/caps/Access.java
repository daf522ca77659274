package io.lazuli.protocol.caps;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** The three letters of a capability. */
public enum Access {
  READ('r'),
  WRITE('w'),
  EXECUTE('x');

  private final char letter;

  Access(char letter) {
    this.letter = letter;
  }

  /** The kinds that letters such as {@code rw} name. */
  public static Set<Access> of(String letters) {
    Set<Access> access = EnumSet.noneOf(Access.class);
    for (Access kind : values()) {
      if (letters.indexOf(kind.letter) >= 0) {
        access.add(kind);
      }
    }
    return Collections.unmodifiableSet(access);
  }
}
