package io.lazuli.rados.data;

/** Options for a whole operation. */
public enum OperationFlag {
  /** Let any replica answer a read. It may then miss a write that is still in flight. */
  BALANCE_READS,
  /** Order a read with this client's writes to the object, as if it were one of them. */
  ORDER_WITH_WRITES,
  /** In a full pool, try a write at once instead of waiting: it fails if it needs space. */
  FULL_TRY,
  /** Carry a write out even in a full pool. Meant for removals. */
  FULL_FORCE,
  /** Fail a write whose snapshot context is older than one that the object has seen. */
  ORDER_SNAPSHOTS
}
