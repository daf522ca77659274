package io.lazuli.protocol.cephx.ticket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Instant;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/**
 * A monitor's word to a service about whoever holds the session key. Clients never open tickets, so
 * the format is Lazuli's own, and authenticated where Ceph's is only encrypted.
 *
 * @param caps the holder's capability for this service
 * @param keyPrint identifies the key that the holder proved, so that replacing it ends renewals
 */
public record Ticket(
    EntityName name,
    long globalId,
    Instant expires,
    CryptoKey sessionKey,
    String caps,
    long keyPrint) {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  /** Opens a ticket that is genuine and has not expired. */
  public static Ticket open(SealedTicket sealed, CryptoKey serviceKey, Instant now) {
    byte[] blob = sealed.blob().array();
    if (blob.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
      throw new AuthException("no ticket was shown");
    }
    byte[] plain;
    try {
      plain =
          cipher(Cipher.DECRYPT_MODE, serviceKey, blob)
              .doFinal(blob, NONCE_BYTES, blob.length - NONCE_BYTES);
    } catch (GeneralSecurityException e) {
      throw new AuthException("the ticket was not issued by this cluster for this service");
    }
    Ticket ticket =
        Decoder.of(plain, "ticket")
            .versioned(
                "ticket",
                1,
                (in, version) ->
                    new Ticket(
                        EntityName.decode(in),
                        in.u64(),
                        in.time(),
                        CryptoKey.decode(in),
                        in.string(),
                        in.u64()));
    if (!now.isBefore(ticket.expires)) {
      throw new AuthException("the ticket of " + ticket.name + " expired at " + ticket.expires);
    }
    return ticket;
  }

  public static long printOf(CryptoKey key) {
    return ByteBuffer.wrap(key.sign("lazuli key print".getBytes(US_ASCII))).getLong();
  }

  public SealedTicket seal(long keyId, CryptoKey serviceKey) {
    byte[] nonce = CryptoKey.randomBytes(NONCE_BYTES);
    byte[] plain =
        Encoder.toBytes(
            whole ->
                whole.versioned(
                    1,
                    1,
                    out -> {
                      name.encode(out);
                      sessionKey.encode(out.u64(globalId).time(expires));
                      out.string(caps).u64(keyPrint);
                    }));
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, serviceKey, nonce).doFinal(plain);
      return new SealedTicket(
          keyId, ByteString.wrap(Encoder.toBytes(out -> out.raw(nonce).raw(sealed))));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  private static Cipher cipher(int mode, CryptoKey key, byte[] nonceFirst)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode, key.forAlgorithm("AES"), new GCMParameterSpec(TAG_BITS, nonceFirst, 0, NONCE_BYTES));
    return cipher;
  }
}
