package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;
import static io.lazuli.protocol.encoding.Errno.ERANGE;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;

/** The steps that look at an object's data. Each does nothing while its data is being fetched. */
final class DataReads {
  /** A comparison that fails returns this less the offset of the first difference. */
  private static final int MISMATCH = -4095;

  private DataReads() {}

  /** A length of zero means all of the object. */
  static void read(Run run, OsdOp step) {
    OpArguments extent = DataWrites.extent(step);
    ByteBuf data =
        run.object.read(
            extent.offset(), extent.length() == 0 ? run.object.size() : extent.length());
    if (data != null) {
      run.output(data.retainedSlice());
    }
  }

  static void readSparse(Run run, OsdOp step) {
    List<Range> extents = extents(run, step);
    long start = extents.isEmpty() ? 0 : extents.get(0).offset();
    long end = extents.isEmpty() ? 0 : extents.get(extents.size() - 1).end();
    ByteBuf span = run.object.read(start, end - start);
    if (span == null) {
      return;
    }
    ByteBuf[] pieces = new ByteBuf[extents.size() + 1];
    run.object.chargeHeap((long) extents.size() * Limits.ENTRY_OVERHEAD_BYTES, EOVERFLOW);
    pieces[0] = Unpooled.buffer();
    encode(new Encoder(pieces[0]), extents).u32((int) new Ranges(extents).bytes());
    for (int i = 0; i < extents.size(); i++) {
      Range extent = extents.get(i);
      pieces[i + 1] =
          span.retainedSlice(
              span.readerIndex() + (int) (extent.offset() - start), (int) extent.length());
    }
    run.output(Unpooled.wrappedBuffer(pieces));
  }

  static void mapExtents(Run run, OsdOp step) {
    run.chargedOutput(out -> encode(out, extents(run, step)));
  }

  static Encoder encode(Encoder out, List<Range> extents) {
    return out.list(extents, (item, extent) -> item.u64(extent.offset()).u64(extent.length()));
  }

  static void stat(Run run) {
    ObjectDraft object = run.object;
    object.requireExists();
    run.output(out -> out.u64(object.size()).time(object.mtime()));
  }

  static void assertVersion(Run run, OsdOp step) {
    long asserted = step.arguments().version();
    Refusal.unless(asserted != 0, EINVAL);
    int order = Long.compareUnsigned(asserted, run.object.userVersion());
    Refusal.unless(order == 0, order < 0 ? ERANGE : EOVERFLOW);
  }

  /** Beyond its end an object compares as zeros, and so does one that does not exist. */
  static int compare(Run run, OsdOp step) {
    ByteBuf expected = step.input();
    OpArguments extent = DataWrites.extent(step);
    ByteBuf actual = run.object.read(extent.offset(), extent.length());
    if (actual == null) {
      return 0;
    }
    int common = Math.min(expected.readableBytes(), actual.readableBytes());
    int difference =
        expected
            .nioBuffer(expected.readerIndex(), common)
            .mismatch(actual.nioBuffer(actual.readerIndex(), common));
    if (difference >= 0) {
      return MISMATCH - difference;
    }
    int nonZero =
        expected.forEachByte(
            expected.readerIndex() + common,
            expected.readableBytes() - common,
            value -> value == 0);
    return nonZero < 0 ? 0 : MISMATCH - (nonZero - expected.readerIndex());
  }

  static void checksum(Run run, OsdOp step) {
    OpArguments arguments = step.arguments();
    long chunkBytes = Integer.toUnsignedLong(arguments.chunkSize());
    Refusal.unless(
        chunkBytes == 0
            || (arguments.length() != 0
                && Long.remainderUnsigned(arguments.length(), chunkBytes) == 0),
        EINVAL);
    boolean whole = arguments.offset() == 0 && arguments.length() == 0;
    if (!whole && Long.compareUnsigned(arguments.offset(), run.object.size()) >= 0) {
      return;
    }
    int length =
        run.object.clip(arguments.offset(), whole ? run.object.size() : arguments.length());
    Refusal.unless(chunkBytes == 0 || length % chunkBytes == 0, EINVAL);
    Checksum type = Checksum.ofType(arguments.checksumType());
    long seed = type.readSeed(step.inputDecoder());
    int chunk = chunkBytes == 0 ? length : (int) chunkBytes;
    int count = length == 0 ? 0 : length / chunk;
    run.object.chargeHeap((long) count * type.bytes(), EOVERFLOW);
    ByteBuf data = run.object.read(arguments.offset(), length);
    if (data != null) {
      run.output(out -> type.encodeAll(out.u32(count), seed, data, chunk));
    }
  }

  private static List<Range> extents(Run run, OsdOp step) {
    return run.object.dataRanges(DataWrites.extent(step).offset(), step.arguments().length());
  }
}
