package io.lazuli.osd.backend;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.task.DataRange;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The data path of an active primary, for one interval, on the PG's thread. Objects are named by
 * their head without a shard. The PG calls {@link #view}, {@link #read} and {@link #prepare} only
 * for an object that the primary does not lack, and lets no write to an object begin while a read,
 * a preparation or a recovery of it is under way. Earlier writes may still be in flight; every
 * member sees them before any later read or push.
 */
public interface Backend {
  /** Hears of one read, perhaps before the call that started it returns. */
  interface ReadListener {
    /** All the bytes of the range, which the listener takes over. */
    void done(ByteBuf data);

    /** The PG tries once to repair the primary's copy, and then answers EIO. */
    void failed();
  }

  /** Hears once about each target of a recovery, never before the call returns. */
  interface RecoveryListener {
    void finished(Member target, RecoveryResult result);
  }

  /** The object's metadata after all submitted writes, for one run of one task. */
  ObjectView view(ObjectId head);

  /** Whether the members alone can serve reads of an object that some of them lack. */
  default boolean canRead(ObjectId head) {
    return true;
  }

  /** Reads logical bytes as they are after all submitted writes. */
  void read(ObjectId head, DataRange range, ReadListener listener);

  /**
   * Turns a mutation into a transaction for each shard. The PG submits the result at once, unless
   * the primary's own store refuses it.
   *
   * @param material what the last attempt for this task had read, on loan
   */
  Preparation prepare(
      ObjectId head, Mutation mutation, Version version, Preparation.@Nullable Material material);

  /**
   * Makes the targets' copies of an object and its clones current, with {@link BackendHost#push}.
   *
   * @param need the object's version, never zero
   * @param targets may include the primary
   */
  void recover(
      ObjectId head, Version need, Map<Member, Missing.Lack> targets, RecoveryListener listener);

  /** The interval is over and no callback will come any more: release what is held. */
  default void close() {}
}
