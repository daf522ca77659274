package io.lazuli.osd.host;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.OsdMap;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a copy offers its {@link Scrubber}. Objects are named by their head, without a shard. */
public interface ScrubHost {
  /** What only the primary can do. */
  interface Lead {
    /** Whether every object has all its copies, so that any difference is damage. */
    boolean isClean();

    /**
     * Holds back new writes to these objects, in place of any held before, and calls {@code quiet}
     * once all earlier writes are durable on every member; perhaps at once.
     */
    void blockWrites(Predicate<ObjectId> heads, Runnable quiet);

    void unblockWrites();

    /**
     * Rebuilds an object with its clones on the bad copies from the others, and tells later whether
     * that worked. Keep its writes blocked from the comparison until then.
     *
     * @param version the head's on the good copies; zero if the object should not exist
     */
    void repair(ObjectId head, Version version, Set<Member> bad, Consumer<Boolean> done);

    /** Replaces {@link ScrubHost#record} on all members. Keep it small. */
    void record(Bytes record);
  }

  CollectionId collection();

  /** How many low bits of their hashes the collection's objects share. */
  int bits();

  Member self();

  /** The primary first. */
  List<Member> acting();

  OsdMap map();

  /** Null on any copy but the primary. */
  @Nullable Lead lead();

  /** Sends a message, which it takes over. It arrives once and after all earlier writes. */
  void send(Member to, ByteBuf message);

  /** What a scrubber last recorded, here or on an earlier primary; at first empty. */
  Bytes record();
}
