package io.lazuli.block.format;

import java.time.Instant;

/**
 * A snapshot of an image.
 *
 * @param children the number of its clones of format 2
 */
public record Snapshot(
    String name,
    Kind kind,
    ImageVersion version,
    Instant created,
    Protection protection,
    int children) {

  /** Whose snapshot it is. */
  public enum Kind {
    USER,
    /** Removed by its user, and kept until its last clone goes. */
    TRASH,
    /** Of a group or a mirror. */
    OTHER
  }

  /** Clones of format 1 need a protected snapshot, which cannot be removed. */
  public enum Protection {
    UNPROTECTED(0),
    UNPROTECTING(1),
    PROTECTED(2);

    final int code;

    Protection(int code) {
      this.code = code;
    }
  }

  public long id() {
    return version.snapshot();
  }

  public boolean isProtected() {
    return protection != Protection.UNPROTECTED;
  }
}
