package io.lazuli.osd.erasure.coding;

/** What comparing a stripe's parity with its data showed. */
public sealed interface ParityVerdict {
  /** The parity matches the data. */
  record Consistent() implements ParityVerdict {}

  /** All shards but this one agree with each other. */
  record WrongShard(int shard) implements ParityVerdict {}

  /** The shards disagree, and there is too little parity to tell which is wrong. */
  record Ambiguous() implements ParityVerdict {}
}
