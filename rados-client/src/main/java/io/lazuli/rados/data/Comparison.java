package io.lazuli.rados.data;

/** How a guard compares two values. */
public enum Comparison {
  /** The two are the same. */
  EQUAL,
  /** The two differ. */
  NOT_EQUAL,
  /** The first is above the second. */
  GREATER,
  /** The first is not below the second. */
  GREATER_OR_EQUAL,
  /** The first is below the second. */
  LESS,
  /** The first is not above the second. */
  LESS_OR_EQUAL
}
