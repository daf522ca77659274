package io.lazuli.osd.erasure.coding;

import java.util.List;

/** An immutable matrix over {@link GaloisField}. */
final class Matrix {
  private final int[][] cells;

  private Matrix(int[][] cells) {
    this.cells = cells;
  }

  /**
   * The matrix that maps data shards to all shards: the identity above a Cauchy matrix. Every
   * square part of a Cauchy matrix is invertible, so any {@code dataShards} rows are, at any size.
   * Scaling keeps that property, and is used to make the first row and column of the Cauchy part
   * all ones: the first parity is then a plain XOR.
   *
   * <p>Stored parity depends on these coefficients. They can never change.
   */
  static Matrix generator(int dataShards, int parityShards) {
    int[][] cells = new int[dataShards + parityShards][dataShards];
    for (int row = 0; row < dataShards; row++) {
      cells[row][row] = 1;
    }
    for (int row = dataShards; row < cells.length; row++) {
      for (int column = 0; column < dataShards; column++) {
        cells[row][column] = GaloisField.divide(dataShards ^ column, row ^ column);
      }
      divide(cells[row], cells[row][0]);
    }
    return new Matrix(cells);
  }

  int rows() {
    return cells.length;
  }

  int columns() {
    return cells[0].length;
  }

  int get(int row, int column) {
    return cells[row][column];
  }

  Matrix selectRows(List<Integer> rows) {
    return new Matrix(rows.stream().map(row -> cells[row]).toArray(int[][]::new));
  }

  Matrix times(Matrix right) {
    int[][] product = new int[rows()][right.columns()];
    for (int row = 0; row < rows(); row++) {
      for (int term = 0; term < columns(); term++) {
        addMultiple(product[row], right.cells[term], cells[row][term]);
      }
    }
    return new Matrix(product);
  }

  /** Inverts by Gauss-Jordan elimination. The matrix must be square and regular. */
  Matrix inverse() {
    int size = rows();
    int[][] left = new int[size][];
    int[][] right = new int[size][size];
    for (int row = 0; row < size; row++) {
      left[row] = cells[row].clone();
      right[row][row] = 1;
    }
    for (int column = 0; column < size; column++) {
      int pivot = pivotRow(left, column);
      swap(left, column, pivot);
      swap(right, column, pivot);
      divide(right[column], left[column][column]);
      divide(left[column], left[column][column]);
      for (int row = 0; row < size; row++) {
        int factor = row == column ? 0 : left[row][column];
        addMultiple(left[row], left[column], factor);
        addMultiple(right[row], right[column], factor);
      }
    }
    return new Matrix(right);
  }

  private static int pivotRow(int[][] rows, int column) {
    for (int row = column; row < rows.length; row++) {
      if (rows[row][column] != 0) {
        return row;
      }
    }
    throw new ArithmeticException("the matrix is singular");
  }

  private static void swap(int[][] rows, int a, int b) {
    int[] kept = rows[a];
    rows[a] = rows[b];
    rows[b] = kept;
  }

  private static void divide(int[] row, int divisor) {
    for (int i = 0; i < row.length; i++) {
      row[i] = GaloisField.divide(row[i], divisor);
    }
  }

  private static void addMultiple(int[] target, int[] source, int factor) {
    for (int i = 0; i < target.length; i++) {
      target[i] ^= GaloisField.multiply(source[i], factor);
    }
  }
}
