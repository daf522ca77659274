package io.lazuli.osd.peer;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;

/** A store transaction on its way to another OSD, with its written data uncopied. */
public record PackedTransaction(Bytes steps, ByteBuf payload) {
  /** Packs the steps so far. The caller releases the payload, and still owns the transaction. */
  public static PackedTransaction of(Transaction transaction) {
    ByteBuf steps = Unpooled.buffer(256);
    try {
      transaction.encodeSteps(steps);
      return new PackedTransaction(Bytes.wrap(ByteBufUtil.getBytes(steps)), transaction.payloads());
    } finally {
      steps.release();
    }
  }

  static PackedTransaction decode(Decoder in, ByteBuf payload) {
    return new PackedTransaction(Fields.bytes(in), payload);
  }

  void encode(Encoder out) {
    Fields.put(out, steps);
  }

  /** A transaction with references of its own. */
  public Transaction unpack() {
    return Transaction.decode(Unpooled.wrappedBuffer(steps.array()), payload.slice());
  }
}
