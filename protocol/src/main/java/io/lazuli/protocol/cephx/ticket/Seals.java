package io.lazuli.protocol.cephx.ticket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.function.Consumer;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;

/** cephx's use of AES: sealed structures, and the proof that one holds a key. */
public final class Seals {
  private static final IvParameterSpec IV =
      new IvParameterSpec("cephsageyudagreg".getBytes(US_ASCII));
  private static final long MAGIC = 0xFF00_9CAD_8826_AA55L;

  private Seals() {}

  public static byte[] seal(CryptoKey key, Consumer<Encoder> contents) {
    try {
      return cipher(Cipher.ENCRYPT_MODE, key)
          .doFinal(Encoder.toBytes(out -> contents.accept(out.u8(1).u64(MAGIC))));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES failed", e);
    }
  }

  /** Every way of failing looks the same, so that a peer learns nothing from the padding. */
  public static Decoder open(CryptoKey key, byte[] sealed, String what) {
    try {
      Decoder in = Decoder.of(cipher(Cipher.DECRYPT_MODE, key).doFinal(sealed), what);
      if (in.remaining() > Long.BYTES && in.u8() == 1 && in.u64() == MAGIC) {
        return in;
      }
      throw new GeneralSecurityException();
    } catch (GeneralSecurityException e) {
      throw new AuthException(what + " was sealed with another key");
    }
  }

  /** What only a holder of the key can make of two challenges. */
  public static long proof(CryptoKey key, long serverChallenge, long clientChallenge) {
    byte[] sealed = seal(key, out -> out.u64(serverChallenge).u64(clientChallenge));
    Decoder words = Decoder.of(Encoder.toBytes(out -> out.bytes(sealed)), "proof");
    long proof = 0;
    while (words.remaining() >= Long.BYTES) {
      proof ^= words.u64();
    }
    return proof;
  }

  /** Never zero, which Ceph takes for no challenge at all. */
  public static long newChallenge() {
    return ByteBuffer.wrap(CryptoKey.randomBytes(Long.BYTES)).getLong() | 1;
  }

  private static Cipher cipher(int mode, CryptoKey key) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
    cipher.init(mode, key.forAlgorithm("AES"), IV);
    return cipher;
  }
}
