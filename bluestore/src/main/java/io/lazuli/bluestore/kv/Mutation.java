package io.lazuli.bluestore.kv;

import io.lazuli.bluestore.Bytes;

/**
 * One change to a key.
 *
 * @param value the new value, the operand of a merge, or the exclusive end of a deleted range
 */
public record Mutation(Type type, Column column, Bytes key, Bytes value) {
  /** The kinds of change, each with its tag in RocksDB's batch and log format. */
  public enum Type {
    PUT(0x5, true),
    DELETE(0x4, false),
    /** Deletes a key that was put exactly once; the two cancel without leaving a tombstone. */
    SINGLE_DELETE(0x8, false),
    DELETE_RANGE(0xe, true),
    XOR(0x6, true);

    final int tag;
    final boolean hasValue;

    Type(int tag, boolean hasValue) {
      this.tag = tag;
      this.hasValue = hasValue;
    }
  }
}
