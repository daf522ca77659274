package io.lazuli.block.format;

/** What an object map knows of one object. */
public enum ObjectState {
  ABSENT(0),
  /** It may exist, and has changed since the last snapshot. */
  DIRTY(1),
  /** It is being removed. */
  PENDING(2),
  /** It exists, as it did at the last snapshot. */
  CLEAN(3);

  private static final ObjectState[] BY_CODE = values();

  final int code;

  ObjectState(int code) {
    this.code = code;
  }

  static ObjectState ofCode(int code) {
    return BY_CODE[code];
  }
}
