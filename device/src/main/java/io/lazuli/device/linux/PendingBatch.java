package io.lazuli.device.linux;

import io.lazuli.device.IoBatch;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A batch whose transfers are under way. The last one to end completes the future. */
final class PendingBatch {
  final CompletableFuture<Void> future = new CompletableFuture<>();
  final List<Transfer> transfers;
  private final IoBatch batch;
  private final AtomicInteger remaining;
  private final Runnable onEnd;
  private volatile @Nullable IOException failure;

  PendingBatch(Descriptor file, IoBatch batch, Runnable onEnd) {
    this.batch = batch;
    this.onEnd = onEnd;
    this.transfers = Transfer.plan(file, batch);
    this.remaining = new AtomicInteger(transfers.size());
  }

  void performHere(Transfer transfer) {
    end(transfer, transfer.perform());
  }

  void end(Transfer transfer, long result) {
    try {
      transfer.finish(result);
    } catch (IOException e) {
      failure = e;
    }
    if (remaining.decrementAndGet() > 0) {
      return;
    }
    batch.release();
    onEnd.run();
    if (failure == null) {
      future.complete(null);
    } else {
      future.completeExceptionally(failure);
    }
  }
}
