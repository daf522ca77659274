package io.lazuli.protocol.auth;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A 128-bit AES secret. Only {@link #toBase64} and {@link #encode} reveal it. */
public final class CryptoKey {
  public static final int SECRET_BYTES = 16;

  private static final int TYPE_AES = 1;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final byte[] secret;
  private final Instant created;

  /** A key of the first 16 bytes of {@code material}. */
  public CryptoKey(byte[] material, Instant created) {
    this.secret = Arrays.copyOfRange(material, 0, SECRET_BYTES);
    this.created = created;
  }

  public static CryptoKey generate() {
    return new CryptoKey(randomBytes(SECRET_BYTES), Instant.now());
  }

  /** Bytes that nobody can guess. */
  public static byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    RANDOM.nextBytes(bytes);
    return bytes;
  }

  /**
   * Reads the form that keyrings hold.
   *
   * @throws IllegalArgumentException with the cause, but not the text
   */
  public static CryptoKey fromBase64(String text) {
    try {
      return decode(Decoder.of(Base64.getDecoder().decode(text.strip()), "key"));
    } catch (IllegalArgumentException | DecodeException e) {
      if (text.strip().startsWith("Ag")) {
        throw new IllegalArgumentException(
            "keys of the type aes256k are not supported; use one of the type aes", e);
      }
      throw new IllegalArgumentException(
          "not a cephx key, which is 40 characters of base64 that start with AQ", e);
    }
  }

  public static CryptoKey decode(Decoder in) {
    int type = in.u16();
    Instant created = in.time();
    int length = in.u16();
    if (type != TYPE_AES || length != SECRET_BYTES) {
      throw in.malformed("only 128-bit AES keys are supported");
    }
    return new CryptoKey(in.raw(length), created);
  }

  public void encode(Encoder out) {
    out.u16(TYPE_AES).time(created).u16(secret.length).raw(secret);
  }

  public String toBase64() {
    return Base64.getEncoder().encodeToString(Encoder.toBytes(this::encode));
  }

  /** This key for the JDK's ciphers. */
  public SecretKeySpec forAlgorithm(String algorithm) {
    return new SecretKeySpec(secret, algorithm);
  }

  /** The HMAC-SHA256 of a message under this key. */
  public byte[] sign(byte[] message) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(forAlgorithm("HmacSHA256"));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime lacks HMAC-SHA256", e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CryptoKey that && MessageDigest.isEqual(secret, that.secret);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(secret);
  }

  @Override
  public String toString() {
    return "(secret)";
  }
}
