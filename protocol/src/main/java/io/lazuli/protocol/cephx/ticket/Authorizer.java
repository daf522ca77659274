package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityType;
import java.util.OptionalLong;

/** A ticket shown to a service, with the proof that its session key is known. */
public record Authorizer(
    long globalId, EntityType service, SealedTicket ticket, ByteString sealedProof) {
  /**
   * What is sealed with the session key.
   *
   * @param answer the service's challenge plus one, once there is a challenge
   */
  public record Proof(long nonce, OptionalLong answer) {}

  public static Authorizer of(long globalId, Grant grant, Proof proof) {
    byte[] sealed =
        Seal.TICKET_PROOF.close(
            grant.sessionKey(),
            out ->
                out.u8(2)
                    .u64(proof.nonce())
                    .bool(proof.answer().isPresent())
                    .u64(proof.answer().orElse(0)));
    return new Authorizer(globalId, grant.service(), grant.ticket(), ByteString.wrap(sealed));
  }

  public static Authorizer decode(Decoder in) {
    in.skip(1);
    return new Authorizer(
        in.u64(), EntityType.ofCode(in.u32()), SealedTicket.decode(in), in.byteString());
  }

  public void encode(Encoder out) {
    ticket.encode(out.u8(1).u64(globalId).u32(service.code()));
    out.byteString(sealedProof);
  }

  /** Checks that this was made by the holder of the opened ticket. */
  public Proof verify(Ticket opened) {
    if (opened.globalId() != globalId) {
      throw new AuthException(opened.name() + " claims another's global id");
    }
    Decoder in = Seal.TICKET_PROOF.open(opened.sessionKey(), sealedProof.array());
    int version = in.u8();
    return new Proof(
        in.u64(), version >= 2 && in.bool() ? OptionalLong.of(in.u64()) : OptionalLong.empty());
  }
}
