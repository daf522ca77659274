package io.lazuli.osd.object;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * One step of a {@link Mutation}. A step that names no snapshot acts on the head, and one that sets
 * something creates its target if need be.
 */
public sealed interface Change {
  /** Adds this step to a transaction on a store that holds whole objects. */
  void addTo(Transaction transaction, ObjectId head);

  /** Writes bytes, growing the head if need be. Never empty; the buffer is borrowed. */
  record Write(long offset, ByteBuf data) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.write(head, offset, data);
    }
  }

  /** Makes a hole. Never empty, and never past the end. */
  record Zero(long offset, long length) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.zero(head, offset, length);
    }
  }

  /** Sets the size, up or down. */
  record Truncate(long size) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.truncate(head, size);
    }
  }

  record Hint(AllocationHint hint) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.hint(head, hint);
    }
  }

  /** Sets a client's xattr, or removes it if the value is null. */
  record Xattr(Bytes name, @Nullable Bytes value) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      if (value == null) {
        transaction.removeAttribute(head, StoredObject.attributeOf(name));
      } else {
        transaction.setAttribute(head, StoredObject.attributeOf(name), value);
      }
    }
  }

  /** Sets an omap entry, or removes it if the value is null. */
  record OmapEntry(Bytes key, @Nullable Bytes value) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      if (value == null) {
        transaction.omapRemove(head, key);
      } else {
        transaction.omapSet(head, key, value);
      }
    }
  }

  /** Removes the keys from {@code from} up to but not including {@code to}, which is greater. */
  record OmapRemoveRange(Bytes from, Bytes to) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.omapRemoveRange(head, from, to);
    }
  }

  record OmapHeader(Bytes header) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.omapSetHeader(head, header);
    }
  }

  /** Removes all omap entries and the header. */
  record OmapClear() implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.omapClear(head);
    }
  }

  /**
   * Replaces the target with all that the source holds, sharing the data: from the head to make a
   * clone, which comes first in its mutation, or to the head to roll back.
   *
   * @param size the source's logical size
   */
  record Copy(long sourceSnap, long targetSnap, long size) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.cloneObject(head.withSnapshot(sourceSnap), head.withSnapshot(targetSnap));
    }
  }

  /** Removes the head or a clone with all that it holds. */
  record Remove(long snap) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.remove(head.withSnapshot(snap));
    }
  }

  /** Records the state of the head or of a clone. */
  record SetState(long snap, ObjectState state) implements Change {
    @Override
    public void addTo(Transaction transaction, ObjectId head) {
      transaction.setAttribute(
          snap == HEAD ? head : head.withSnapshot(snap), ObjectState.ATTRIBUTE, state.encode());
    }
  }
}
