package io.lazuli.osd.backend;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.Transaction;
import java.util.Map;
import java.util.function.Consumer;

/** A back end's answer to a mutation. */
public sealed interface Preparation {
  /**
   * The write itself. The PG takes the transactions over.
   *
   * @param transactions by shard, for every shard of the pool, since each records the new state
   * @param shards see {@link LogEntry.Change#shards}
   * @param rollback see {@link LogEntry.Change#rollback}
   */
  record Ready(Map<Integer, Transaction> transactions, long shards, Bytes rollback)
      implements Preparation {}

  /** The back end must read first. The PG starts that, and then runs the task again. */
  @FunctionalInterface
  non-sealed interface NeedsRead extends Preparation {
    /** Calls exactly one of the two, once. */
    void start(Consumer<Material> ready, Runnable failed);
  }

  /**
   * What a back end has read for a write. The PG keeps it for the next attempt, and releases it.
   */
  interface Material {
    void release();
  }
}
