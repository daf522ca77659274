package io.lazuli.osd.backend;

import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.PushResult;

/**
 * What became of one object on one target.
 *
 * @param bytes how much data was written there
 * @param newestFound if the needed version is unfound, the newest older one that some copy has
 */
public record RecoveryResult(Status status, long bytes, Version newestFound) {
  /** Whether it worked, or else why not. */
  public enum Status {
    RECOVERED,
    /** Too few of the copies within reach have the needed version. */
    UNFOUND,
    /** Enough copies have it, but too few can be read. */
    SOURCES_DAMAGED,
    /** What the target was to keep turned out to be damaged. */
    TARGET_DAMAGED,
    TARGET_FULL
  }

  public static RecoveryResult of(Status status) {
    return new RecoveryResult(status, 0, Version.ZERO);
  }

  /** The end of a recovery whose last push had this result. */
  public static RecoveryResult after(PushResult push, long bytes) {
    Status status =
        switch (push) {
          case DURABLE -> Status.RECOVERED;
          case NO_SPACE -> Status.TARGET_FULL;
          case DAMAGED -> Status.TARGET_DAMAGED;
        };
    return new RecoveryResult(status, bytes, Version.ZERO);
  }
}
