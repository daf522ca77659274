package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/**
 * The answer to a monitor's challenge.
 *
 * @param earlierTicket shown to keep a global id
 * @param services the codes of those for which tickets are wanted, as bits
 */
public record LoginRequest(
    long clientChallenge, long proof, SealedTicket earlierTicket, int services) {
  public static LoginRequest decode(Decoder in) {
    int version = in.u8();
    return new LoginRequest(
        in.u64(), in.u64(), SealedTicket.decode(in), version >= 2 ? in.u32() : 0);
  }

  public void encode(Encoder out) {
    earlierTicket.encode(out.u8(3).u64(clientChallenge).u64(proof));
    out.u32(services);
  }
}
