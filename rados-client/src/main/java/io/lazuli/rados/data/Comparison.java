package io.lazuli.rados.data;

/** How a guard compares two values. */
public enum Comparison {
  EQUAL,
  NOT_EQUAL,
  GREATER,
  GREATER_OR_EQUAL,
  LESS,
  LESS_OR_EQUAL
}
