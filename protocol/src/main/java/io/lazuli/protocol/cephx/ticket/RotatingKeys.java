package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Duration;
import java.util.Map;

/** The keys with which a service opens tickets, by id, and when it should ask for newer ones. */
public record RotatingKeys(Map<Long, CryptoKey> byId, Duration refreshAfter) {
  public static RotatingKeys decode(Decoder in) {
    return in.versioned(
        "rotating keys",
        1,
        (body, version) ->
            new RotatingKeys(body.map(Decoder::u64, CryptoKey::decode), body.duration()));
  }

  public void encode(Encoder out) {
    out.versioned(
        1,
        1,
        body ->
            body.map(byId, Encoder::u64, (item, key) -> key.encode(item)).duration(refreshAfter));
  }
}
