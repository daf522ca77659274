package io.lazuli.osd.task;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Mutation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one run of an {@link ObjectTask} came to. */
public sealed interface Outcome {
  /**
   * The task has its answer.
   *
   * @param result zero or more, or a negative errno
   * @param userVersion the object's version as the client is told it
   * @param mutation null if nothing changes, as after any failure
   * @param replyRecord what a resent write needs besides the result and the version; usually empty
   *     and at most {@link #MAX_RECORD_BYTES}
   */
  record Done(int result, long userVersion, @Nullable Mutation mutation, Bytes replyRecord)
      implements Outcome {
    public static final int MAX_RECORD_BYTES = 4096;

    /** The end of housekeeping, which has nobody to answer. */
    public static Done of(@Nullable Mutation mutation) {
      return new Done(0, 0, mutation, Bytes.EMPTY);
    }
  }

  /** Read these ranges, {@link ObjectTask#supply} each, and run the task again. */
  record NeedsData(List<DataRange> ranges) implements Outcome {}

  /**
   * The task copies another object. Start the fetch, hold the object's later requests except those
   * that a copy itself sends, and run the task again when told. Closing the task ends the fetch.
   */
  record NeedsSource(Fetch fetch) implements Outcome {}

  /**
   * The run was thrown away for lack of memory. Start the wait, and run the task again when told.
   */
  record NeedsMemory(Fetch turn) implements Outcome {}

  /** The reading of a copy's source, or the wait for memory. */
  @FunctionalInterface
  interface Fetch {
    /** Calls {@code onReady} once, later, whether the source could be read or not. */
    void start(Runnable onReady);
  }
}
