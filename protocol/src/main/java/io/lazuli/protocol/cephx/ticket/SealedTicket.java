package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** A ticket as its holder has it: bytes that only the service can open, and the id of their key. */
public record SealedTicket(long keyId, ByteString blob) {
  public static final SealedTicket NONE = new SealedTicket(0, ByteString.EMPTY);

  public static SealedTicket decode(Decoder in) {
    in.skip(1);
    return new SealedTicket(in.u64(), in.byteString());
  }

  public void encode(Encoder out) {
    out.u8(1).u64(keyId).byteString(blob);
  }
}
