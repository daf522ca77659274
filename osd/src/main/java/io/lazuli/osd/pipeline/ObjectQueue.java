package io.lazuli.osd.pipeline;

import io.lazuli.bluestore.ObjectId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The work on one object. Jobs start in order and are answered in order. In between they overlap: a
 * write starts as soon as the one before is submitted, and reads fetch side by side.
 */
final class ObjectQueue {
  final ObjectId head;
  final ArrayDeque<Job> waiting = new ArrayDeque<>(2);
  final ArrayDeque<Job> started = new ArrayDeque<>(2);

  /** Reads that are fetching data. No write starts meanwhile. */
  int fetchingReads;

  /** A write that is fetching. It is in neither list, and goes back to the front of the first. */
  @Nullable Job fetchingWrite;

  /** Whether that write waits for another object, whose own copy might wait for this one. */
  boolean awaitsOtherObject;

  boolean isAdvancing;
  boolean mustAdvanceAgain;

  ObjectQueue(ObjectId head) {
    this.head = head;
  }

  boolean isEmpty() {
    return waiting.isEmpty() && started.isEmpty() && fetchingWrite == null;
  }

  /** All jobs, in their order of arrival. */
  List<Job> jobs() {
    List<Job> jobs = new ArrayList<>(started);
    if (fetchingWrite != null) {
      jobs.add(fetchingWrite);
    }
    jobs.addAll(waiting);
    return jobs;
  }
}
