package io.lazuli.osd.pg;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.Rollback;
import io.lazuli.osd.interval.BackgroundWork;
import io.lazuli.osd.interval.ShardContext;
import io.lazuli.osd.recovery.CopyAccess;
import org.jspecify.annotations.Nullable;

/**
 * Deletes a copy in the background. It first declares the copy empty and in need of backfill, so
 * that it may be interrupted anywhere, by a crash or by the PG coming back.
 */
final class CopyRemoval {
  private final ShardContext shard;
  private final PgCopy copy;
  private final Runnable removed;
  private boolean isStepping;
  private boolean isOver;
  private final BackgroundWork.Worker worker = this::removeSome;

  CopyRemoval(ShardContext shard, PgCopy copy, @Nullable Rollback rollback, Runnable removed) {
    this.shard = shard;
    this.copy = copy;
    this.removed = removed;
    copy.abandon(rollback);
    shard.background().offer(worker);
  }

  void cancel() {
    isOver = true;
  }

  private boolean removeSome(Runnable done) {
    if (isOver || isStepping) {
      return false;
    }
    Transaction transaction = new Transaction();
    int batch = shard.settings().scanObjects();
    if (copy.objects().removeSome(transaction, ObjectId.Kind.USER, batch)) {
      isStepping = true;
      copy.submit(
          transaction,
          () -> {
            isStepping = false;
            shard.background().offer(worker);
            done.run();
          });
      return true;
    }
    isOver = true;
    CopyAccess.dropStaged(copy);
    copy.destroy();
    removed.run();
    return false;
  }
}
