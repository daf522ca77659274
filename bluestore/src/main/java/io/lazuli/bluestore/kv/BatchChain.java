package io.lazuli.bluestore.kv;

import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The batches that wait to commit, oldest first. Readers walk them without a lock. */
final class BatchChain {
  /**
   * A link that commits have left behind points to itself. Pointing on, one dead link in the old
   * generation would make the collector copy and promote every batch that ever follows it.
   */
  private static final class Link {
    final Batch batch;
    volatile @Nullable Link next;

    Link(Batch batch) {
      this.batch = batch;
    }
  }

  private volatile Link lastCommitted = new Link(new Batch());
  private Link lastQueued = lastCommitted;

  /** For one thread at a time. */
  void add(Batch batch) {
    Link link = new Link(batch);
    lastQueued.next = link;
    lastQueued = link;
  }

  /** For the commit thread only. */
  void removeOldest() {
    Link passed = lastCommitted;
    Link next = passed.next;
    if (next == null) {
      throw new IllegalStateException("a batch committed that was never queued");
    }
    lastCommitted = next;
    passed.next = passed;
  }

  /** Gathers an unbroken run of batches, from one that was the oldest up to the newest. */
  <T> T gather(Supplier<T> empty, BiConsumer<T, Batch> add) {
    T gathered = empty.get();
    Link link = lastCommitted;
    for (Link next = link.next; next != null; next = link.next) {
      if (next == link) {
        // What was gathered is in the database by now, perhaps under newer values.
        gathered = empty.get();
        link = lastCommitted;
      } else {
        add.accept(gathered, next.batch);
        link = next;
      }
    }
    return gathered;
  }
}
