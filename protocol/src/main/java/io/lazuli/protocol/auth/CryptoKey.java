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

/** A cephx secret. Only {@link #toBase64} and {@link #encode} reveal it. */
public final class CryptoKey {

  private static final SecureRandom RANDOM = new SecureRandom();

  private final KeyType type;
  private final byte[] secret;
  private final Instant created;

  /** A key of as many of the first bytes of {@code material} as its type takes. */
  public CryptoKey(KeyType type, byte[] material, Instant created) {
    this.type = type;
    this.secret = Arrays.copyOf(material, type.secretBytes());
    this.created = created;
  }

  /** A new key of the type that every client knows. */
  public static CryptoKey generate() {
    return generate(KeyType.AES);
  }

  public static CryptoKey generate(KeyType type) {
    return new CryptoKey(type, randomBytes(type.secretBytes()), Instant.now());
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

      throw new IllegalArgumentException(
          "not a cephx key, which is 40 characters of base64 that start with AQ, or 60 with Ag", e);
    }
  }

  public static CryptoKey decode(Decoder in) {
    KeyType type = KeyType.ofCode(in.u16()).orElse(null);
    Instant created = in.time();
    int length = in.u16();
    if (type == null || length != type.secretBytes()) {
      throw in.malformed("only keys of the types aes and aes256k are supported");
    }
    return new CryptoKey(type, in.raw(length), created);
  }

  public void encode(Encoder out) {
    out.u16(type.code()).time(created).u16(secret.length).raw(secret);
  }

  public KeyType type() {
    return type;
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
