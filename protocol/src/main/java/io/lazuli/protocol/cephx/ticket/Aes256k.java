package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.CryptoKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The encryption type aes256-cts-hmac-sha384-192 of RFC 8009, for one key and one usage. */
final class Aes256k {
  private static final String HMAC = "HmacSHA384";
  private static final int BLOCK_BYTES = 16;
  private static final int TAG_BYTES = 24;
  private static final int CIPHER_KEY_BYTES = 32;
  private static final int CIPHER_KEY_LABEL = 0xAA;
  private static final int TAG_KEY_LABEL = 0x55;
  private static final IvParameterSpec IV = new IvParameterSpec(new byte[BLOCK_BYTES]);

  private final SecretKeySpec cipherKey;
  private final SecretKeySpec tagKey;

  Aes256k(CryptoKey key, int usage) throws GeneralSecurityException {
    cipherKey = new SecretKeySpec(derive(key, usage, CIPHER_KEY_LABEL, CIPHER_KEY_BYTES), "AES");
    tagKey = new SecretKeySpec(derive(key, usage, TAG_KEY_LABEL, TAG_BYTES), HMAC);
  }

  /** A random block goes in front of the text, in place of a changing IV. */
  byte[] encrypt(byte[] plain) throws GeneralSecurityException {
    byte[] body =
        cipher(Cipher.ENCRYPT_MODE).doFinal(join(CryptoKey.randomBytes(BLOCK_BYTES), plain));
    return join(body, tag(body));
  }

  byte[] decrypt(byte[] sealed) throws GeneralSecurityException {
    int bodyBytes = sealed.length - TAG_BYTES;
    if (bodyBytes < BLOCK_BYTES) {
      throw new GeneralSecurityException("too short");
    }
    byte[] body = Arrays.copyOf(sealed, bodyBytes);
    if (!MessageDigest.isEqual(tag(body), Arrays.copyOfRange(sealed, bodyBytes, sealed.length))) {
      throw new GeneralSecurityException("not genuine");
    }
    return Arrays.copyOfRange(cipher(Cipher.DECRYPT_MODE).doFinal(body), BLOCK_BYTES, bodyBytes);
  }

  private Cipher cipher(int mode) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/CTS/NoPadding");
    cipher.init(mode, cipherKey, IV);
    return cipher;
  }

  private byte[] tag(byte[] body) throws GeneralSecurityException {
    return hmac(tagKey, join(IV.getIV(), body), TAG_BYTES);
  }

  /** The RFC's KDF-HMAC-SHA2: a counter, the label, a zero, and the length in bits. */
  private static byte[] derive(CryptoKey key, int usage, int label, int length)
      throws GeneralSecurityException {
    ByteBuffer input = ByteBuffer.allocate(3 * Integer.BYTES + 2);
    input.putInt(1).putInt(usage).put((byte) label).put((byte) 0).putInt(length * Byte.SIZE);
    return hmac(key.forAlgorithm(HMAC), input.array(), length);
  }

  private static byte[] hmac(SecretKeySpec key, byte[] message, int length)
      throws GeneralSecurityException {
    Mac mac = Mac.getInstance(HMAC);
    mac.init(key);
    return Arrays.copyOf(mac.doFinal(message), length);
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }
}
