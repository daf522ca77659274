package io.lazuli.bluestore.read;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.cache.Stripe;
import io.lazuli.bluestore.metadata.ExtentMap;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.bluestore.space.Reclaimer;
import io.lazuli.device.BlockDevice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Starts reads of object data. Callers hold the lock of the object's stripe. */
public final class DataReader {
  /** The part of a request that lies within the object, and the pieces there. */
  private record Span(Onode onode, int from, int to, List<Piece> pieces) {
    static Span of(ObjectId object, Stripe stripe, long offset, long length) {
      if (offset < 0 || length < 0) {
        throw new StoreException(Reason.INVALID, "a read's offset and length cannot be negative");
      }
      Onode onode = MetadataReader.existing(object, stripe);
      int from = (int) Math.min(offset, onode.size);
      int to = from + (int) Math.min(length, onode.size - from);
      return new Span(onode, from, to, new ExtentMap(onode, stripe).slice(from, to));
    }

    boolean isInline() {
      return from < Math.min(to, onode.inline.length());
    }

    /** Copies the inline data, with zeros after it, up to an offset. */
    ByteBuf inline(int end) {
      return Unpooled.wrappedBuffer(Arrays.copyOfRange(onode.inline.array(), from, end));
    }

    List<Range> ranges() {
      if (isInline()) {
        return List.of(new Range(from, Math.min(to, onode.inline.length()) - from));
      }
      List<Range> ranges = new ArrayList<>();
      for (Piece piece : pieces) {
        boolean touches =
            !ranges.isEmpty() && ranges.get(ranges.size() - 1).end() == piece.offset();
        long start = touches ? ranges.remove(ranges.size() - 1).offset() : piece.offset();
        ranges.add(new Range(start, piece.end() - start));
      }
      return ranges;
    }
  }

  private final BlockDevice device;
  private final Reclaimer reclaimer;

  public DataReader(BlockDevice device, Reclaimer reclaimer) {
    this.device = device;
    this.reclaimer = reclaimer;
  }

  public CompletableFuture<ByteBuf> read(
      ObjectId object, Stripe stripe, long offset, long length, boolean useCache) {
    Span span = Span.of(object, stripe, offset, length);
    if (span.isInline()) {
      return CompletableFuture.completedFuture(span.inline(span.to));
    }
    PlannedRead plan = new PlannedRead(object, stripe, span.pieces, useCache);
    return start(plan, () -> plan.finish(span.from, span.to));
  }

  public CompletableFuture<SparseData> readSparse(
      ObjectId object, Stripe stripe, long offset, long length) {
    Span span = Span.of(object, stripe, offset, length);
    List<Range> ranges = span.ranges();
    if (span.isInline()) {
      ByteBuf data = span.inline((int) ranges.get(0).end());
      return CompletableFuture.completedFuture(new SparseData(ranges, data));
    }
    PlannedRead plan = new PlannedRead(object, stripe, span.pieces, true);
    return start(plan, () -> new SparseData(ranges, plan.finishSparse()));
  }

  public List<Range> dataRanges(ObjectId object, Stripe stripe, long offset, long length) {
    return Span.of(object, stripe, offset, length).ranges();
  }

  private <T> CompletableFuture<T> start(PlannedRead plan, Supplier<T> finish) {
    if (plan.io().isEmpty()) {
      return CompletableFuture.completedFuture(finish.get());
    }
    Reclaimer.Read read = reclaimer.beginRead();
    CompletableFuture<Void> done;
    try {
      done = device.submit(plan.io());
    } catch (RuntimeException | OutOfMemoryError e) {
      done = CompletableFuture.failedFuture(e);
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    var unused =
        done.whenComplete(
            (nothing, failure) -> {
              read.end();
              try {
                if (failure != null) {
                  throw plan.fail(failure);
                }
                result.complete(finish.get());
              } catch (RuntimeException | OutOfMemoryError e) {
                result.completeExceptionally(e);
              }
            });
    return result;
  }
}
