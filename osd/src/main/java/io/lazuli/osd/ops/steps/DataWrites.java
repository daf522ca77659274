package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** The arguments of the steps that change an object's data. */
final class DataWrites {
  private static final int TILE_BYTES = 1 << 20;

  private DataWrites() {}

  /** A step's extent, unless it asks for CephFS's delayed truncation, which is not supported. */
  static OpArguments extent(OsdOp step) {
    OpArguments extent = step.arguments();
    boolean neverTruncated = extent.truncateSequence() == 1 && extent.truncateSize() == -1;
    Refusal.unless(extent.truncateSequence() == 0 || neverTruncated, EOPNOTSUPP);
    return extent;
  }

  static ByteBuf payload(OsdOp step) {
    Refusal.unless(extent(step).length() == step.input().readableBytes(), EINVAL);
    return step.input();
  }

  /** Writes one tile of repeats over and over, so that a small request takes little memory. */
  static void writeSame(ObjectDraft object, OsdOp step) {
    long offset = step.arguments().offset();
    long length = step.arguments().length();
    ByteBuf pattern = step.input();
    int patternBytes = pattern.readableBytes();
    if (length == 0) {
      return;
    }
    Refusal.unless(
        patternBytes > 0
            && step.arguments().patternLength() == patternBytes
            && Long.remainderUnsigned(length, patternBytes) == 0,
        EINVAL);
    ObjectDraft.checkRange(offset, length);
    int tileBytes =
        (int) Math.min(length, Math.max(1, TILE_BYTES / patternBytes) * (long) patternBytes);
    object.chargeHeap(tileBytes, EMSGSIZE);
    byte[] tile = new byte[tileBytes];
    pattern.getBytes(pattern.readerIndex(), tile, 0, patternBytes);
    for (int filled = patternBytes; filled < tileBytes; filled *= 2) {
      System.arraycopy(tile, 0, tile, filled, Math.min(filled, tileBytes - filled));
    }
    for (long done = 0; done < length; done += tileBytes) {
      object.write(
          offset + done, Unpooled.wrappedBuffer(tile, 0, (int) Math.min(tileBytes, length - done)));
    }
  }

  static void create(ObjectDraft object, OsdOp step) {
    Refusal.unless(!(object.exists() && step.has(OpFlags.EXCLUSIVE)), EEXIST);
    object.create();
  }

  static void hint(ObjectDraft object, OpArguments hint) {
    object.hint(
        new AllocationHint(
            clamp(hint.expectedObjectSize()), clamp(hint.expectedWriteSize()), hint.hintFlags()));
  }

  private static long clamp(long unsignedBytes) {
    return unsignedBytes < 0 ? Limits.OBJECT_BYTES : Math.min(unsignedBytes, Limits.OBJECT_BYTES);
  }
}
