package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.E2BIG;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;
import static io.lazuli.protocol.encoding.Errno.ERANGE;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Methods on the objects that hold an image's data. */
final class DataMethods {
  private static final int NEWER_THAN_OBJECT = 0;
  private static final int NO_NEWER_THAN_OBJECT = 1;

  private DataMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        updating("copyup", DataMethods::copyUp),
        updating(
            "sparse_copyup",
            (object, in, out) ->
                copyUpSparse(
                    object,
                    in.list(item -> new Range(item.u64(), item.u64())),
                    new Decoder(in.buffer(), "data"))),
        updating(
            "assert_snapc_seq", (object, in, out) -> assertSequence(object, in.u64(), in.u8())),
        updating("sparsify", (object, in, out) -> sparsify(object, in.u64(), in.bool())));
  }

  /** Fills a clone's object with its parent's data, unless another writer already has. */
  private static void copyUp(MethodContext object, Decoder in, Encoder out) {
    if (!object.exists()) {
      object.write(0, in.slice(in.remaining()));
    }
  }

  private static void copyUpSparse(MethodContext object, List<Range> extents, Decoder data) {
    if (object.exists()) {
      return;
    }
    object.create();
    for (Range extent : extents) {
      Refusal.unless(extent.length() >= 0 && extent.length() <= data.remaining(), EINVAL);
      object.write(extent.offset(), data.slice((int) extent.length()));
    }
  }

  private static void assertSequence(MethodContext object, long sequence, int claim) {
    Refusal.unless(claim == NEWER_THAN_OBJECT || claim == NO_NEWER_THAN_OBJECT, EOPNOTSUPP);
    OptionalLong written = object.snapshotSequence();
    boolean isNewer = written.isEmpty() || Long.compareUnsigned(sequence, written.getAsLong()) > 0;
    Refusal.unless(isNewer == (claim == NEWER_THAN_OBJECT), ERANGE);
  }

  /** Rewrites the object without its blocks of zeros. */
  private static void sparsify(MethodContext object, long blockBytes, boolean removeIfEmpty) {
    Refusal.unless(blockBytes > 0, EINVAL);
    object.requireExists();
    ByteBuf data = object.view(0, object.size());
    int size = data.readableBytes();
    Ranges used = blocksInUse(data, (int) Math.min(blockBytes, size));
    if (used.bytes() == 0 && removeIfEmpty) {
      object.remove();
    } else if (used.bytes() < size) {
      object.truncate(0);
      used.runs()
          .forEach(
              run ->
                  object.write(run.offset(), data.slice((int) run.offset(), (int) run.length())));
    }
  }

  private static Ranges blocksInUse(ByteBuf data, int blockBytes) {
    int size = data.readableBytes();
    List<Range> runs = new ArrayList<>();
    int runStart = 0;
    for (int start = 0; start < size; start += blockBytes) {
      int end = Math.min(size, start + blockBytes);
      if (data.forEachByte(start, end - start, value -> value == 0) < 0) {
        if (runStart < start) {
          Refusal.unless(runs.size() < Limits.REQUEST_CHANGES, E2BIG);
          runs.add(new Range(runStart, start - runStart));
        }
        runStart = end;
      }
    }
    runs.add(new Range(runStart, size - runStart));
    return Ranges.covering(runs);
  }
}
