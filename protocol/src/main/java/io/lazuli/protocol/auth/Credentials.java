package io.lazuli.protocol.auth;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A name with its key and capabilities: one entry of a keyring or of the monitors' database.
 *
 * @param caps the capabilities' texts, by service
 */
public record Credentials(EntityName name, CryptoKey key, Map<String, String> caps) {
  public Credentials {
    caps = Collections.unmodifiableMap(new TreeMap<>(caps));
  }

  /** A new key for an administrator, who may do everything. */
  public static Credentials generateAdmin(EntityName name) {
    return new Credentials(
        name, CryptoKey.generate(), Map.of("mon", "allow *", "osd", "allow *", "mgr", "allow *"));
  }

  /** A new key for an OSD. */
  public static Credentials generateOsd(int id) {
    return new Credentials(
        EntityName.osd(id),
        CryptoKey.generate(),
        Map.of("mon", "allow profile osd", "osd", "allow *"));
  }

  public static Credentials decode(Decoder in) {
    return in.versioned(
        "credentials",
        1,
        (body, version) ->
            new Credentials(
                EntityName.decode(body),
                CryptoKey.decode(body),
                body.map(Decoder::string, Decoder::string)));
  }

  public void encode(Encoder out) {
    out.versioned(
        1,
        1,
        body -> {
          name.encode(body);
          key.encode(body);
          body.map(caps, Encoder::string, Encoder::string);
        });
  }
}
