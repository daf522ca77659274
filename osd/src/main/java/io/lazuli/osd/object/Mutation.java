package io.lazuli.osd.object;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one task does to a head and its clones, to be stored whole or not at all. Its buffers
 * are borrowed from the task: retain what must outlive it.
 *
 * @param before the head's state before, or null if there was none
 * @param after the head's new state, stamped with this write's version; null if the head and all
 *     its clones are gone
 * @param changes in order; unless {@code after} is null, the last one records it
 */
public record Mutation(
    @Nullable ObjectState before, @Nullable ObjectState after, List<Change> changes) {

  /** Completes a list of changes, which it takes over, with the head's new state or its removal. */
  public static Mutation of(
      @Nullable ObjectState before, @Nullable ObjectState after, List<Change> changes) {
    if (after != null) {
      changes.add(new Change.SetState(HEAD, after));
    } else if (changes.isEmpty()
        || !changes.get(changes.size() - 1).equals(new Change.Remove(HEAD))) {
      changes.add(new Change.Remove(HEAD));
    }
    return new Mutation(before, after, changes);
  }

  /** What this adds to the placement group's statistics. */
  public ObjectUsage usageDelta() {
    return ObjectUsage.of(after).minus(ObjectUsage.of(before));
  }

  /** Adds the changes to a transaction on a store that holds whole objects. */
  public void addTo(Transaction transaction, ObjectId head) {
    for (Change change : changes) {
      change.addTo(transaction, head);
    }
  }
}
