package io.lazuli.osd.backend;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.PushResult;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a PG offers its back end. Callbacks run on the PG's thread, never before the call returns
 * and never after the interval is over.
 */
public interface BackendHost {
  Member self();

  ObjectStore store();

  /** The PG's thread. Its tasks run even after the interval, so they must ask {@link #isOver}. */
  Executor executor();

  boolean isOver();

  /** Runs an action after the current event, unless the interval ends first. */
  void later(Runnable action);

  /** How much of an object recovery should hold in memory at a time. */
  int pieceBytes();

  ByteBufAllocator allocator();

  /** The members that are believed to have an object's current data, the primary first. */
  List<Member> holders(ObjectId head);

  /**
   * All copies within reach, those most likely to have an object's current data first: the primary,
   * the other members, strays, and last the members that are believed to lack it.
   */
  List<Member> sources(ObjectId head);

  /** Reads from any copy, the primary's too. The answer's buffer is lent for the callback. */
  void read(Member from, ShardQuery query, Consumer<ShardData> done);

  /**
   * Stores a piece of an object on a member, the primary too, and takes the transaction over.
   * Pieces are built in {@link ObjectId.Kind#TEMPORARY} objects, so that a copy keeps what it had
   * until it has all of the new version.
   *
   * @param finish null until the last piece, with which the object is no longer missing there
   */
  void push(
      Member to,
      ObjectId head,
      Transaction piece,
      @Nullable Finish finish,
      Consumer<PushResult> done);

  /** Reports a copy that failed a checksum, to be repaired in the background. */
  void suspect(ObjectId head, Member damaged);
}
