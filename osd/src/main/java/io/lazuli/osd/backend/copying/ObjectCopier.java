package io.lazuli.osd.backend.copying;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.peer.PushResult;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies one object with its clones to one target, a piece at a time. A small object without clones
 * takes one read and one push.
 */
public final class ObjectCopier {
  private final BackendHost host;
  private final ObjectId head;
  private final Member target;
  private final Consumer<RecoveryResult> done;
  private final PieceReader sources;
  private final int pieceBytes;
  private List<StagedObject> plan = List.of();
  private Set<Long> kept = Set.of();
  private int current;
  private long size;
  private long offset;
  private @Nullable Bytes omapFrom = Bytes.EMPTY;
  private long bytes;

  public ObjectCopier(
      BackendHost host,
      PieceReader sources,
      int pieceBytes,
      ObjectId head,
      Member target,
      Consumer<RecoveryResult> done) {
    this.host = host;
    this.head = head;
    this.target = target;
    this.done = done;
    this.sources = sources;
    this.pieceBytes = pieceBytes;
  }

  public void start(Missing.Lack lack) {
    sources.read(
        new ShardQuery(head, ObjectId.HEAD, true, true, 0, pieceBytes, omapFrom),
        first -> {
          SnapSet snapSet = ObjectState.of(requireNonNull(first.stat())).snapSet();
          if (snapSet.clones().isEmpty()) {
            plan(snapSet, Set.of());
            push(first);
          } else if (lack == Missing.Lack.EVERYTHING) {
            plan(snapSet, Set.of());
            readNext(true);
          } else {
            host.read(
                target,
                ShardQuery.outline(head),
                theirs -> {
                  plan(snapSet, StagedObject.sameClones(first, theirs));
                  readNext(true);
                });
          }
        });
  }

  private void plan(SnapSet snapSet, Set<Long> alreadyThere) {
    kept = alreadyThere;
    plan =
        StagedObject.plan(head.withShard(target.shard()), snapSet, kept, sources::sharedOnTarget);
  }

  private void readNext(boolean isFirstPiece) {
    StagedObject object = plan.get(current);
    offset = object.nextOwnOffset(offset);
    int length = isFirstPiece || offset < size ? pieceBytes : 0;
    sources.read(
        new ShardQuery(head, object.snapshot(), isFirstPiece, false, offset, length, omapFrom),
        this::push);
  }

  private void push(ShardData found) {
    Transaction piece = pieceOf(found);
    boolean endsObject = offset >= size && omapFrom == null;
    boolean isLast = endsObject && current == plan.size() - 1;
    host.push(
        target,
        head,
        piece,
        isLast ? StagedObject.finish(plan, kept) : null,
        result -> {
          if (isLast || result != PushResult.DURABLE) {
            done.accept(RecoveryResult.after(result, bytes));
            return;
          }
          if (endsObject) {
            current++;
            offset = 0;
            omapFrom = Bytes.EMPTY;
          }
          readNext(endsObject);
        });
  }

  private Transaction pieceOf(ShardData found) {
    StagedObject object = plan.get(current);
    Transaction piece = new Transaction();
    if (found.stat() != null) {
      size = found.stat().size();
      object.begin(piece, found.stat());
    }
    int index = found.data().readerIndex();
    for (SparseData.Range range : found.ranges()) {
      bytes += object.write(piece, range.offset(), found.data().slice(index, (int) range.length()));
      index += (int) range.length();
    }
    offset = object.nextOwnOffset(offset + pieceBytes);
    if (found.omap() != null) {
      omapFrom = object.write(piece, found.omap());
    }
    return piece;
  }
}
