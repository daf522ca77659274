package io.lazuli.osd.erasure.coding;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** Table look-ups in plain Java, a cache-sized block at a time. Works on any kind of buffer. */
final class JavaKernel implements Kernel {
  private static final int BLOCK_BYTES = 4096;

  @Override
  public Transform prepare(Matrix matrix) {
    return new TableTransform(matrix);
  }

  @Override
  public String toString() {
    return "the Java coder";
  }

  private static final class TableTransform implements Transform {
    private final Matrix matrix;

    /** For each row and column, the products of that coefficient with every byte. */
    private final byte[][][] products;

    TableTransform(Matrix matrix) {
      this.matrix = matrix;
      products = new byte[matrix.rows()][matrix.columns()][GaloisField.SIZE];
      for (int row = 0; row < matrix.rows(); row++) {
        for (int column = 0; column < matrix.columns(); column++) {
          for (int value = 0; value < GaloisField.SIZE; value++) {
            products[row][column][value] =
                (byte) GaloisField.multiply(matrix.get(row, column), value);
          }
        }
      }
    }

    @Override
    public void multiply(ByteBuf[] sources, ByteBuf[] outputs, int length) {
      byte[] block = new byte[Math.min(BLOCK_BYTES, length)];
      byte[][] sums = new byte[outputs.length][block.length];
      for (int done = 0; done < length; done += BLOCK_BYTES) {
        int count = Math.min(BLOCK_BYTES, length - done);
        for (int column = 0; column < sources.length; column++) {
          sources[column].getBytes(sources[column].readerIndex() + done, block, 0, count);
          for (int row = 0; row < outputs.length; row++) {
            addProduct(row, column, block, sums[row], count);
          }
        }
        for (int row = 0; row < outputs.length; row++) {
          outputs[row].setBytes(outputs[row].readerIndex() + done, sums[row], 0, count);
          Arrays.fill(sums[row], (byte) 0);
        }
      }
    }

    @Override
    public void accumulate(int column, ByteBuf source, ByteBuf[] outputs, int offset, int length) {
      byte[] block = new byte[Math.min(BLOCK_BYTES, length)];
      byte[] sum = new byte[block.length];
      for (int done = 0; done < length; done += BLOCK_BYTES) {
        int count = Math.min(BLOCK_BYTES, length - done);
        source.getBytes(source.readerIndex() + offset + done, block, 0, count);
        for (int row = 0; row < outputs.length; row++) {
          int index = outputs[row].readerIndex() + offset + done;
          outputs[row].getBytes(index, sum, 0, count);
          addProduct(row, column, block, sum, count);
          outputs[row].setBytes(index, sum, 0, count);
        }
      }
    }

    private void addProduct(int row, int column, byte[] source, byte[] sum, int count) {
      if (matrix.get(row, column) == 1) {
        // The JIT compiler turns this loop into vector instructions; it cannot with a table.
        for (int i = 0; i < count; i++) {
          sum[i] ^= source[i];
        }
        return;
      }
      byte[] table = products[row][column];
      for (int i = 0; i < count; i++) {
        sum[i] ^= table[source[i] & 0xFF];
      }
    }
  }
}
