package io.lazuli.protocol.cephx.ticket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.security.GeneralSecurityException;
import java.util.function.Consumer;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;

/** The structures that cephx encrypts. With an aes256k key, none can pass for another. */
public enum Seal {
  LOGIN_PROOF(0, "the proof of a key"),
  CONNECTION_SECRET(0x03, "the connection's secret"),
  SESSION_KEY(0x04, "the monitor's answer"),
  RENEWED_TICKET(0x05, "the renewed ticket"),
  TICKET_PROOF(0x10, "the proof of a ticket"),
  SERVICE_CHALLENGE(0x11, "the service's challenge"),
  SERVICE_ANSWER(0x12, "the service's answer"),
  ROTATING_KEYS(0x20, "the list of rotating keys");

  private static final IvParameterSpec IV =
      new IvParameterSpec("cephsageyudagreg".getBytes(US_ASCII));
  private static final long MAGIC = 0xFF00_9CAD_8826_AA55L;

  private final int usage;
  private final String what;

  Seal(int usage, String what) {
    this.usage = usage;
    this.what = what;
  }

  public byte[] close(CryptoKey key, Consumer<Encoder> contents) {
    byte[] plain = Encoder.toBytes(out -> contents.accept(out.u8(1).u64(MAGIC)));
    try {
      return switch (key.type()) {
        case AES -> cbc(Cipher.ENCRYPT_MODE, key, plain);
        case AES256K -> new Aes256k(key, usage).encrypt(plain);
      };
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES failed", e);
    }
  }

  /** Every way of failing looks the same, so that a peer learns nothing from the padding. */
  public Decoder open(CryptoKey key, byte[] sealed) {
    try {
      byte[] plain =
          switch (key.type()) {
            case AES -> cbc(Cipher.DECRYPT_MODE, key, sealed);
            case AES256K -> new Aes256k(key, usage).decrypt(sealed);
          };
      Decoder in = Decoder.of(plain, what);
      if (in.remaining() > Long.BYTES && in.u8() == 1 && in.u64() == MAGIC) {
        return in;
      }
      throw new GeneralSecurityException();
    } catch (GeneralSecurityException e) {
      throw new AuthException(what + " was sealed with another key");
    }
  }

  private static byte[] cbc(int mode, CryptoKey key, byte[] input) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
    cipher.init(mode, key.forAlgorithm("AES"), IV);
    return cipher.doFinal(input);
  }
}
