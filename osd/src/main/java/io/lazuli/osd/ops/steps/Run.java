package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.osd.ops.copy.SourceCopy;
import io.lazuli.osd.ops.draft.FetchedData;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One pass through a request's steps. */
public final class Run {
  final StepContext context;
  final ObjectDraft object;

  private final FetchedData fetched;
  private final List<OpResult> results;
  private final List<Runnable> effects = new ArrayList<>(0);
  private final List<Runnable> unwatches = new ArrayList<>(0);
  private ByteBuf output = Unpooled.EMPTY_BUFFER;
  private @Nullable SourceCopy awaitedCopy;
  private @Nullable Instant copiedMtime;

  public Run(StepContext context, ObjectDraft object, FetchedData fetched, int steps) {
    this.context = context;

    this.object = object;
    this.fetched = fetched;
    results = new ArrayList<>(steps);
  }

  /**
   * Runs the steps until one fails, and returns the result of the last. A read that lacks its data
   * is passed over, so that one round fetches for all; the result then means nothing.
   */
  public int perform(List<OsdOp> steps) {
    int result = 0;
    for (OsdOp step : steps) {
      boolean mayFail = step.has(OpFlags.FAIL_OK);
      ObjectDraft.Savepoint before = mayFail ? object.savepoint() : null;
      result = attempt(step, result);
      results.add(new OpResult(step.code(), result, output));
      output = Unpooled.EMPTY_BUFFER;
      if (awaitedCopy != null || (fetched.isIncomplete() && step.code() == OpCode.CALL)) {
        break;
      }
      if (result < 0) {
        if (before == null) {
          break;
        }
        object.restore(before);
        result = 0;
      }
    }
    return result;
  }

  public long heapBytes() {
    return object.heapBytes();
  }

  /** One for each step that ran. Whoever takes an output out of this list must release it. */
  public List<OpResult> results() {
    return results;
  }

  /** The copy whose source must be fetched before the request can get any further. */
  public @Nullable SourceCopy awaitedCopy() {
    return awaitedCopy;
  }

  /** The modification time that a copy brought along. */
  public @Nullable Instant copiedMtime() {
    return copiedMtime;
  }

  /** Ends the watches that the client gave up; before the stored watchers are compared. */
  public void applyUnwatches() {
    unwatches.forEach(Runnable::run);
  }

  /** Connects watches, and sends and answers notifications. */
  public void applyEffects() {
    effects.forEach(Runnable::run);
  }

  public void release() {
    results.forEach(result -> result.output().release());
    results.clear();
    output.release();
    output = Unpooled.EMPTY_BUFFER;
  }

  /** Sets the step's output, and takes the buffer over. */
  void output(ByteBuf bytes) {
    output = bytes;
  }

  void output(Consumer<Encoder> body) {
    ByteBuf bytes = Unpooled.buffer();
    body.accept(new Encoder(bytes));
    output = bytes;
  }

  /** Output that the draft has not already counted against the request's limit. */
  void chargedOutput(Consumer<Encoder> body) {
    ByteBuf bytes = Unpooled.buffer();
    body.accept(new Encoder(bytes));
    object.chargeHeap(bytes.readableBytes(), EOVERFLOW);
    output = bytes;
  }

  void afterCommit(Runnable effect) {
    effects.add(effect);
  }

  void onUnwatch(Runnable effect) {
    unwatches.add(effect);
  }

  int effectCount() {
    return effects.size();
  }

  int copy(OsdOp step) {
    SourceCopy copy = context.copyOf(step);
    if (!copy.isReady()) {
      awaitedCopy = copy;
      return 0;
    }
    int result = copy.writeTo(object);
    if (result == 0) {
      copiedMtime = copy.mtime();
    }
    return result;
  }

  private int attempt(OsdOp step, int previous) {
    try {
      return Steps.perform(this, step, previous);
    } catch (ErrnoException e) {
      return e.result();
    } catch (DecodeException e) {
      return EINVAL.result();
    }
  }
}
