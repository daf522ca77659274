package io.lazuli.osd.copy;

import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;

/**
 * How a back end undoes a write on one shard without the help of others. Either method may be
 * called again for the same entry after a restart, and for entries whose write this shard never
 * applied because the object reached it through recovery.
 */
public interface Rollback {
  /**
   * Adds the steps that undo the entry's change, newest entry first.
   *
   * @return false, with nothing added, if this shard has not kept what that takes
   */
  boolean rollBack(LogEntry entry, Transaction transaction);

  /** Adds the steps that free what was kept for an entry that can no longer be undone. */
  void rollForward(LogEntry entry, Transaction transaction);
}
