package io.lazuli.osd.task;

import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.WriteVersion;
import io.netty.buffer.ByteBuf;

/**
 * Work on one head and its clones: a client's request, or housekeeping.
 *
 * <p>The placement group calls {@link #execute} until the outcome is {@link Outcome.Done}, stores
 * the mutation if there is one, and calls {@link #committed}. It ends every task with {@link
 * #close}, also one that it gives up.
 */
public interface ObjectTask extends AutoCloseable {
  /** Whether the outcome can have a mutation. */
  boolean writes();

  /**
   * Works out the result, changing nothing outside the task. No other task's mutation of the object
   * may come between the first run and the last, or between the last and its own mutation.
   *
   * @param version what a mutation will be logged as; it may differ from run to run
   * @throws StoreException if the view does
   */
  Outcome execute(ObjectView view, WriteVersion version);

  /**
   * Hands over all bytes of a range that {@link Outcome.NeedsData} named. The task releases them.
   */
  default void supply(DataRange range, ByteBuf data) {
    data.release();
    throw new IllegalStateException("this task never asks for data");
  }

  /**
   * Lets the last run take effect on watches. Call it in the order of execution, once the mutation
   * and every earlier one of the object are durable, and after a client has been answered.
   */
  default void committed() {}

  /** Releases the task's buffers, those of its mutation too. */
  @Override
  default void close() {}
}
