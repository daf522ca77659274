package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.AccessHint;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.ChecksumType;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.SparseData;
import io.lazuli.rados.snapshot.ObjectClone;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** The steps that concern an object's existence and its data. */
public final class DataSteps {
  /** What a read of unknown length counts for against the limit on bytes in flight. */
  private static final int TYPICAL_OBJECT_BYTES = 1 << 20;

  private DataSteps() {}

  public static Step<Void> assertExists() {
    return Step.of(OsdOp.of(OpCode.STAT));
  }

  public static Step<Void> assertVersion(long version) {
    return Step.of(OsdOp.of(OpCode.ASSERT_VERSION, OpArguments.assertVersion(version)));
  }

  public static Step<Void> compare(long offset, Bytes expected) {
    return withData(OpCode.COMPARE_EXTENT, offset, expected.asBuffer());
  }

  public static Step<Void> create(boolean exclusive) {
    return Step.of(OsdOp.of(OpCode.CREATE).withFlags(exclusive ? OpFlags.EXCLUSIVE : 0));
  }

  public static Step<Void> write(long offset, ByteBuf data) {
    return withData(OpCode.WRITE, offset, data);
  }

  public static Step<Void> writeFull(ByteBuf data) {
    return withData(OpCode.WRITE_FULL, 0, data);
  }

  public static Step<Void> append(ByteBuf data) {
    return withData(OpCode.APPEND, 0, data);
  }

  public static Step<Void> writeSame(long offset, long length, Bytes pattern) {
    checkRange(offset, length);
    OpArguments arguments = OpArguments.writeSame(offset, length, pattern.length());
    return Step.of(OsdOp.of(OpCode.WRITE_SAME, arguments, pattern.asBuffer()));
  }

  public static Step<Void> zero(long offset, long length) {
    if (length == 0) {
      throw new IllegalArgumentException("a range to zero must not be empty: Ceph 16 aborts on it");
    }
    return Step.of(ranged(OpCode.ZERO, offset, length));
  }

  public static Step<Void> truncate(long size) {
    return Step.of(ranged(OpCode.TRUNCATE, size, 0));
  }

  public static Step<Void> remove() {
    return Step.of(OsdOp.of(OpCode.DELETE));
  }

  public static Step<Void> rollback(long snapshot) {
    return Step.of(OsdOp.of(OpCode.ROLLBACK, OpArguments.rollback(snapshot)));
  }

  public static Step<Void> copyFrom(Scope source, String object) {
    ByteBuf input = Wire.encode(out -> source.locator().encode(out.byteString(Wire.name(object))));
    return Step.of(
        OsdOp.of(OpCode.COPY_FROM, OpArguments.copyFrom(source.snapshot(), 0, 0, 0), input));
  }

  public static Step<Void> allocationHint(long objectSize, long writeSize, Set<AccessHint> hints) {
    int bits = 0;
    for (AccessHint hint : hints) {
      bits |= bitOf(hint);
    }
    OsdOp op = OsdOp.of(OpCode.SET_ALLOC_HINT, OpArguments.allocHint(objectSize, writeSize, bits));
    return Step.of(op.withFlags(OpFlags.FAIL_OK));
  }

  public static Step<ObjectStat> stat() {
    return Step.decoding(OsdOp.of(OpCode.STAT), in -> new ObjectStat(in.u64(), in.time()));
  }

  public static Step<Bytes> readAll() {
    return new Step<>(ranged(OpCode.READ, 0, 0), false, TYPICAL_OBJECT_BYTES, Bytes::copyOf);
  }

  public static Step<Bytes> read(long offset, int length) {
    return reading(OpCode.READ, offset, length, Bytes::copyOf, Bytes.EMPTY);
  }

  public static Step<ByteBuf> readBuffer(long offset, int length) {
    return reading(OpCode.READ, offset, length, ByteBuf::retain, Unpooled.EMPTY_BUFFER);
  }

  public static Step<SparseData> readSparse(long offset, int length) {
    return reading(
        OpCode.SPARSE_READ,
        offset,
        length,
        output -> {
          Decoder in = new Decoder(output, "sparse read");
          return new SparseData(extents(in), in.buffer().retain());
        },
        new SparseData(List.of(), Unpooled.EMPTY_BUFFER));
  }

  public static Step<List<Extent>> mapExtents(long offset, long length) {
    return Step.decoding(ranged(OpCode.MAP_EXTENTS, offset, length), DataSteps::extents);
  }

  public static Step<List<Long>> checksum(
      ChecksumType type, long seed, long offset, long length, int chunkSize) {
    checkRange(offset, length);
    int algorithm =
        switch (type) {
          case XXHASH32 -> OpFlags.Checksum.XXHASH32;
          case XXHASH64 -> OpFlags.Checksum.XXHASH64;
          case CRC32C -> OpFlags.Checksum.CRC32C;
        };
    boolean wide = type == ChecksumType.XXHASH64;
    ByteBuf input = Wire.encode(wide ? out -> out.u64(seed) : out -> out.u32((int) seed));
    return Step.decoding(
        OsdOp.of(
            OpCode.CHECKSUM, OpArguments.checksum(offset, length, chunkSize, algorithm), input),
        in ->
            in.hasRemaining()
                ? in.list(sum -> wide ? sum.u64() : Integer.toUnsignedLong(sum.u32()))
                : List.of());
  }

  public static Step<List<ObjectClone>> listClones() {
    return Step.decoding(
        OsdOp.of(OpCode.LIST_SNAPS),
        in -> in.versioned("clones", 2, (body, version) -> body.list(DataSteps::clone)));
  }

  private static ObjectClone clone(Decoder in) {
    return in.versioned(
        "clone",
        1,
        (body, version) ->
            new ObjectClone(body.u64(), body.list(Decoder::u64), extents(body), body.u64()));
  }

  private static List<Extent> extents(Decoder in) {
    return in.list(extent -> new Extent(extent.u64(), extent.u64()));
  }

  /** On the wire a length of zero means everything, so a read of nothing is sent as a stat. */
  private static <T> Step<T> reading(
      OpCode code, long offset, int length, Function<ByteBuf, T> reader, T nothing) {
    OsdOp op = ranged(code, offset, length);
    return length == 0
        ? new Step<>(OsdOp.of(OpCode.STAT), false, 0, output -> nothing)
        : new Step<>(op, false, length, reader);
  }

  private static Step<Void> withData(OpCode code, long offset, ByteBuf data) {
    if (offset < 0) {
      data.release();
    }
    checkRange(offset, 0);
    return Step.of(OsdOp.of(code, OpArguments.extent(offset, data.readableBytes()), data));
  }

  private static OsdOp ranged(OpCode code, long offset, long length) {
    checkRange(offset, length);
    return OsdOp.of(code, OpArguments.extent(offset, length));
  }

  private static void checkRange(long offset, long length) {
    if (offset < 0 || length < 0) {
      throw new IllegalArgumentException("offsets and lengths must not be negative");
    }
  }

  private static int bitOf(AccessHint hint) {
    return switch (hint) {
      case SEQUENTIAL_WRITE -> OpFlags.AllocHint.SEQUENTIAL_WRITE;
      case RANDOM_WRITE -> OpFlags.AllocHint.RANDOM_WRITE;
      case SEQUENTIAL_READ -> OpFlags.AllocHint.SEQUENTIAL_READ;
      case RANDOM_READ -> OpFlags.AllocHint.RANDOM_READ;
      case APPEND_ONLY -> OpFlags.AllocHint.APPEND_ONLY;
      case IMMUTABLE -> OpFlags.AllocHint.IMMUTABLE;
      case SHORT_LIVED -> OpFlags.AllocHint.SHORT_LIVED;
      case LONG_LIVED -> OpFlags.AllocHint.LONG_LIVED;
      case COMPRESSIBLE -> OpFlags.AllocHint.COMPRESSIBLE;
      case INCOMPRESSIBLE -> OpFlags.AllocHint.INCOMPRESSIBLE;
    };
  }
}
