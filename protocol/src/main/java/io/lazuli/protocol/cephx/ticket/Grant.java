package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A ticket on its way to its holder, with the session key that is also inside it. */
public record Grant(
    EntityType service, CryptoKey sessionKey, Duration validity, SealedTicket ticket) {
  /**
   * Reads grants whose session keys are sealed with {@code key}.
   *
   * @param earlierSessionKey of the ticket that was shown to keep a global id
   */
  public static List<Grant> decodeAll(
      Decoder in, CryptoKey key, Optional<CryptoKey> earlierSessionKey) {
    in.skip(1);
    return in.list(
        item -> {
          EntityType service = EntityType.ofCode(item.u32());
          item.skip(1);
          Decoder terms = Seal.SESSION_KEY.open(key, item.bytes());
          terms.skip(1);
          Decoder carrier =
              item.bool()
                  ? Seal.RENEWED_TICKET.open(
                      earlierSessionKey.orElseThrow(
                          () -> item.malformed("sealed for an earlier ticket")),
                      item.bytes())
                  : item;
          return new Grant(
              service,
              CryptoKey.decode(terms),
              terms.duration(),
              carrier.sized("ticket", SealedTicket::decode));
        });
  }

  public static void encodeAll(
      Encoder out, List<Grant> grants, CryptoKey key, Optional<CryptoKey> earlierSessionKey) {
    out.u8(1)
        .list(
            grants,
            (item, grant) -> {
              item.u32(grant.service.code())
                  .u8(1)
                  .bytes(
                      Seal.SESSION_KEY.close(
                          key,
                          terms -> {
                            grant.sessionKey.encode(terms.u8(1));
                            terms.duration(grant.validity);
                          }));
              item.bool(earlierSessionKey.isPresent());
              if (earlierSessionKey.isPresent()) {
                item.bytes(
                    Seal.RENEWED_TICKET.close(
                        earlierSessionKey.get(), carrier -> carrier.sized(grant.ticket::encode)));
              } else {
                item.sized(grant.ticket::encode);
              }
            });
  }
}
