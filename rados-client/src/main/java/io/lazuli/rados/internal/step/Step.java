package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.SparseData;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One step of a request, and afterwards its outcome. The request's future publishes the outcome to
 * other threads.
 */
public final class Step<T> {
  private final boolean writes;
  private final @Nullable Function<ByteBuf, T> reader;
  private final long expectedBytes;
  private OsdOp op;
  private @Nullable T value;
  private int result;

  /** The reader retains what it keeps of the output. */
  Step(OsdOp op, boolean writes, long expectedBytes, @Nullable Function<ByteBuf, T> reader) {
    this.op = op;
    this.writes = writes;
    this.expectedBytes = expectedBytes;
    this.reader = reader;
  }

  /** A step without output. */
  public static Step<Void> of(OsdOp op) {
    return new Step<>(op, op.code().writes(), 0, null);
  }

  /** A read whose output is decoded. */
  public static <T> Step<T> decoding(OsdOp op, Function<Decoder, T> decoder) {
    return new Step<>(op, false, 0, output -> decoder.apply(new Decoder(output, op.code().name())));
  }

  public Step<Void> withoutOutput() {
    return new Step<>(op, writes, 0, null);
  }

  public void allowFailure() {
    op = op.withFlags(op.flags() | OpFlags.FAIL_OK);
  }

  public void releaseInput() {
    op.input().release();
  }

  public boolean hasValue() {
    return value != null;
  }

  public T value() {
    if (value == null) {
      throw failure();
    }
    return value;
  }

  /** Why there is no value. */
  public RuntimeException failure() {
    return result < 0
        ? RadosException.of(result, op.code() + " failed: " + Errno.of(result).description())
        : new IllegalStateException("this step has no output before its operation has succeeded");
  }

  public void discardValue() {
    ReferenceCountUtil.release(value instanceof SparseData sparse ? sparse.data() : value);
    value = null;
  }

  OsdOp op() {
    return op;
  }

  boolean writes() {
    return writes;
  }

  boolean hasOutput() {
    return reader != null;
  }

  /** The memory that it ties up in either direction. */
  long bytes() {
    return op.input().readableBytes() + expectedBytes;
  }

  void accept(OpResult outcome) {
    result = outcome.result();
    if (reader != null && result >= 0) {
      value = reader.apply(outcome.output());
    }
  }
}
