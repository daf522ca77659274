package io.lazuli.osd.erasure.coding;

/** Arithmetic in GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1, ISA-L's field. Addition is XOR. */
final class GaloisField {
  static final int SIZE = 256;

  private static final int POLYNOMIAL = 0x11D;
  private static final int GROUP_ORDER = SIZE - 1;
  private static final int[] POWERS_OF_TWO = new int[GROUP_ORDER];
  private static final int[] LOGARITHMS = new int[SIZE];

  static {
    int power = 1;
    for (int exponent = 0; exponent < GROUP_ORDER; exponent++) {
      POWERS_OF_TWO[exponent] = power;
      LOGARITHMS[power] = exponent;
      power <<= 1;
      if (power >= SIZE) {
        power ^= POLYNOMIAL;
      }
    }
  }

  private GaloisField() {}

  static int multiply(int a, int b) {
    return a == 0 || b == 0 ? 0 : POWERS_OF_TWO[(LOGARITHMS[a] + LOGARITHMS[b]) % GROUP_ORDER];
  }

  static int divide(int dividend, int divisor) {
    if (divisor == 0) {
      throw new ArithmeticException("division by zero in GF(256)");
    }
    return multiply(dividend, POWERS_OF_TWO[(GROUP_ORDER - LOGARITHMS[divisor]) % GROUP_ORDER]);
  }
}
