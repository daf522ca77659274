package io.lazuli.osd.backend.copying;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.ShardData;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A head or clone as recovery builds it on one target. It is a temporary object until the {@link
 * Finish}, and shares with the next older clone what they shared on the source.
 */
final class StagedObject {
  private final ObjectId id;
  private final @Nullable ObjectId base;
  private final Ranges shared;

  private StagedObject(ObjectId id, @Nullable ObjectId base, Ranges shared) {
    this.id = id;
    this.base = base;
    this.shared = shared;
  }

  /**
   * What a target needs of an object, oldest clone first and the head last.
   *
   * @param head with the target's shard
   * @param kept the clones that the target has already
   * @param onShard turns logical ranges into those that the target stores
   */
  static List<StagedObject> plan(
      ObjectId head, SnapSet snapSet, Set<Long> kept, UnaryOperator<Ranges> onShard) {
    List<StagedObject> plan = new ArrayList<>();
    ObjectId base = null;
    Ranges shared = Ranges.NONE;
    for (SnapSet.Clone clone : snapSet.clones()) {
      ObjectId id = head.withSnapshot(clone.id());
      if (!kept.contains(clone.id())) {
        id = id.withKind(ObjectId.Kind.TEMPORARY);
        plan.add(new StagedObject(id, base, shared));
      }
      base = id;
      shared = onShard.apply(clone.overlap());
    }
    plan.add(new StagedObject(head.withKind(ObjectId.Kind.TEMPORARY), base, shared));
    return plan;
  }

  /** The clones that a source and a target have in the same version. */
  static Set<Long> sameClones(ShardData source, ShardData target) {
    Set<Long> same = new TreeSet<>(source.clones().keySet());
    same.removeIf(clone -> !Objects.equals(source.clones().get(clone), target.clones().get(clone)));
    same.removeIf(clone -> StoredObjects.UNREADABLE.equals(target.clones().get(clone)));
    return same;
  }

  static Finish finish(List<StagedObject> plan, Set<Long> kept) {
    return new Finish(plan.stream().map(StagedObject::snapshot).toList(), List.copyOf(kept));
  }

  long snapshot() {
    return id.snapshot();
  }

  /** Starts afresh, with everything but the data that is its own and the omap. */
  void begin(Transaction piece, ObjectStat stat) {
    piece.remove(id).setAttributes(id, stat.attributes());
    if (!stat.hint().equals(AllocationHint.NONE)) {
      piece.hint(id, stat.hint());
    }
    for (SparseData.Range run : shared.runs()) {
      piece.cloneRange(requireNonNull(base), run.offset(), run.length(), id, run.offset());
    }
    piece.truncate(id, stat.size());
  }

  /** The first offset from {@code offset} on whose byte is not shared. */
  long nextOwnOffset(long offset) {
    for (SparseData.Range run : shared.runs()) {
      if (run.offset() <= offset && offset < run.end()) {
        return run.end();
      }
    }
    return offset;
  }

  /** Writes what is not shared of some data, and tells how many bytes that was. */
  long write(Transaction piece, long offset, ByteBuf data) {
    Ranges own = Ranges.of(offset, data.readableBytes()).minus(shared);
    for (SparseData.Range run : own.runs()) {
      int index = data.readerIndex() + (int) (run.offset() - offset);
      piece.write(id, run.offset(), data.slice(index, (int) run.length()));
    }
    return own.bytes();
  }

  /** Adds a page of the omap, and gives the key from which the next begins, or null. */
  @Nullable Bytes write(Transaction piece, ShardData.OmapPage page) {
    if (!page.header().isEmpty()) {
      piece.omapSetHeader(id, page.header());
    }
    piece.omapSet(id, page.entries());
    return page.more() ? page.entries().lastKey().successor() : null;
  }
}
