package io.lazuli.osd.erasure.coding;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Intel ISA-L's vector code, called through JNA's direct mapping. */
final class IsalKernel implements Kernel {
  private static final String LIBRARY = "libisal.so.2";
  private static final int TABLE_BYTES_PER_COEFFICIENT = 32;

  private IsalKernel() {}

  /**
   * Binds to the installed library.
   *
   * @throws UnsatisfiedLinkError if it is absent
   */
  static IsalKernel load() {
    Native.register(Isal.class, NativeLibrary.getInstance(LIBRARY));
    return new IsalKernel();
  }

  @Override
  public Transform prepare(Matrix matrix) {
    return new VectorTransform(matrix);
  }

  @Override
  public String toString() {
    return "ISA-L (" + LIBRARY + ")";
  }

  /** The C functions, under their own names. Arrays of addresses stand for pointers to pointers. */
  private static final class Isal {
    static native void ec_init_tables(int columns, int rows, byte[] matrix, long tables);

    static native void ec_encode_data(
        int length, int columns, int rows, long tables, long[] sources, long[] outputs);

    static native void ec_encode_data_update(
        int length, int columns, int rows, int column, long tables, long source, long[] outputs);
  }

  private static final class VectorTransform implements Transform {
    private final int rows;
    private final int columns;
    private final Memory tables;

    VectorTransform(Matrix matrix) {
      rows = matrix.rows();
      columns = matrix.columns();
      byte[] coefficients = new byte[rows * columns];
      for (int i = 0; i < coefficients.length; i++) {
        coefficients[i] = (byte) matrix.get(i / columns, i % columns);
      }
      tables = new Memory((long) coefficients.length * TABLE_BYTES_PER_COEFFICIENT);
      Isal.ec_init_tables(columns, rows, coefficients, Pointer.nativeValue(tables));
    }

    @Override
    public void multiply(ByteBuf[] sources, ByteBuf[] outputs, int length) {
      try (NativeRanges ranges = new NativeRanges(0, length)) {
        Isal.ec_encode_data(
            length,
            columns,
            rows,
            Pointer.nativeValue(tables),
            ranges.addresses(sources, columns, false),
            ranges.addresses(outputs, rows, true));
      } finally {
        Reference.reachabilityFence(tables);
      }
    }

    @Override
    public void accumulate(int column, ByteBuf source, ByteBuf[] outputs, int offset, int length) {
      try (NativeRanges ranges = new NativeRanges(offset, length)) {
        Isal.ec_encode_data_update(
            length,
            columns,
            rows,
            Objects.checkIndex(column, columns),
            Pointer.nativeValue(tables),
            ranges.address(source, false),
            ranges.addresses(outputs, rows, true));
      } finally {
        Reference.reachabilityFence(tables);
      }
    }
  }

  /**
   * Gives C the same range of several buffers for one call, with bounds checked. Contiguous direct
   * memory is used in place; anything else goes through a copy, written back on close if need be.
   */
  private static final class NativeRanges implements AutoCloseable {
    private record Copy(ByteBuf original, ByteBuf direct, boolean written) {}

    private final int offset;
    private final int length;
    private final List<Copy> copies = new ArrayList<>();

    NativeRanges(int offset, int length) {
      this.offset = offset;
      this.length = length;
    }

    long[] addresses(ByteBuf[] buffers, int count, boolean written) {
      long[] addresses = new long[count];
      for (int i = 0; i < count; i++) {
        addresses[i] = address(buffers[i], written);
      }
      return addresses;
    }

    long address(ByteBuf buffer, boolean written) {
      Objects.checkFromIndexSize(offset, length, buffer.readableBytes());
      int index = buffer.readerIndex() + offset;
      if (buffer.isDirect() && buffer.nioBufferCount() == 1) {
        return directAddress(buffer, index);
      }
      ByteBuf direct = ByteBufAllocator.DEFAULT.directBuffer(length);
      copies.add(new Copy(buffer, direct.writeBytes(buffer, index, length), written));
      return directAddress(direct, 0);
    }

    private long directAddress(ByteBuf buffer, int index) {
      if (buffer.hasMemoryAddress()) {
        return buffer.memoryAddress() + index;
      }
      return Pointer.nativeValue(
          Native.getDirectBufferPointer(buffer.nioBuffer(index, length).slice()));
    }

    @Override
    public void close() {
      for (Copy copy : copies) {
        if (copy.written()) {
          copy.original()
              .setBytes(copy.original().readerIndex() + offset, copy.direct(), 0, length);
        }
        copy.direct().release();
      }
    }
  }
}
