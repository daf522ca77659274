package io.lazuli.osd.interval;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** Lets only so many PGs do something at a time, in the order in which they asked. */
public final class Slots {
  private final Set<Runnable> holders = new HashSet<>();
  private final Set<Runnable> waiting = new LinkedHashSet<>();
  private final int count;

  Slots(int count) {
    this.count = count;
  }

  /**
   * Tells whether the caller holds a slot now. If not, it is queued, and {@code granted} runs when
   * it has one.
   *
   * @param granted also stands for the caller, so it must be the same object each time
   */
  public boolean acquire(Runnable granted) {
    if (holders.size() < count) {
      holders.add(granted);
    } else if (!holders.contains(granted)) {
      waiting.add(granted);
    }
    return holders.contains(granted);
  }

  /** Gives up a slot or a place in the queue, if the caller has either. */
  public void release(Runnable granted) {
    waiting.remove(granted);
    if (holders.remove(granted) && !waiting.isEmpty()) {
      Runnable next = waiting.iterator().next();
      waiting.remove(next);
      holders.add(next);
      next.run();
    }
  }
}
