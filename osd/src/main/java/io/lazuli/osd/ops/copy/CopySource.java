package io.lazuli.osd.ops.copy;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;

/**
 * The object that a copy-from step names.
 *
 * @param version the version that it must have, or 0 for any
 */
public record CopySource(ByteString name, ObjectLocator locator, long snapshot, long version) {
  /**
   * Reads a step's arguments.
   *
   * @throws DecodeException if they are malformed
   */
  public static CopySource of(OsdOp step) {
    Decoder in = step.inputDecoder();
    return new CopySource(
        in.byteString(),
        ObjectLocator.decode(in),
        step.arguments().snapshot(),
        step.arguments().version());
  }

  /** Whether this is the object of a request. */
  public boolean isTargetOf(OsdOpRequest request) {
    OpTarget target = request.target();
    return snapshot == HEAD
        && name.equals(target.name())
        && hash() == target.hash()
        && locator.pool() == target.locator().pool()
        && locator.namespace().equals(target.locator().namespace());
  }

  int hash() {
    if (locator.hash() != ObjectLocator.NO_HASH) {
      return (int) locator.hash();
    }
    return PgHashing.objectHash(
        locator.namespace().array(), (locator.key().isEmpty() ? name : locator.key()).array());
  }
}
