package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.DecodeException;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One direction of a secure connection: AES-128-GCM with a nonce that counts the blocks. */
public final class GcmStream {
  static final int TAG_BYTES = 16;

  /** How much of the first segment travels in the preamble's block. */
  static final int INLINE_BYTES = 48;

  static final int EPILOGUE_BYTES = 16;

  private static final int KEY_BYTES = 16;
  private static final int NONCE_BYTES = 12;
  private static final int COUNTER_INDEX = 4;

  private final SecretKeySpec key;
  private final ByteBuffer nonce;
  private final Cipher cipher;

  private GcmStream(byte[] secret, int nonceIndex) {
    if (secret.length < KEY_BYTES + 2 * NONCE_BYTES) {
      throw new DecodeException("secure mode: the connection's secret is too short");
    }
    key = new SecretKeySpec(secret, 0, KEY_BYTES, "AES");
    nonce =
        ByteBuffer.allocate(NONCE_BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(secret, nonceIndex, NONCE_BYTES);
    try {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime lacks AES-GCM", e);
    }
  }

  public static GcmStream fromServer(byte[] connectionSecret) {
    return new GcmStream(connectionSecret, KEY_BYTES);
  }

  public static GcmStream fromClient(byte[] connectionSecret) {
    return new GcmStream(connectionSecret, KEY_BYTES + NONCE_BYTES);
  }

  /** Segments are padded to whole cipher blocks. */
  static int padded(int length) {
    return (length + 15) & ~15;
  }

  /** Appends the next block, with its tag, to {@code out}. */
  void seal(ByteBuf plain, int index, int length, ByteBuf out) {
    try {
      out.writeBytes(
          next(Cipher.ENCRYPT_MODE).doFinal(plain.array(), plain.arrayOffset() + index, length));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  /** Decrypts the next block in place; {@code length} leaves out its tag. */
  void open(ByteBuf sealed, int index, int length) {
    int offset = sealed.arrayOffset() + index;
    try {
      next(Cipher.DECRYPT_MODE)
          .doFinal(sealed.array(), offset, length + TAG_BYTES, sealed.array(), offset);
    } catch (GeneralSecurityException e) {
      throw new DecodeException("frame: it was changed on the way, or repeated", e);
    }
  }

  private Cipher next(int mode) throws GeneralSecurityException {
    cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce.array()));
    nonce.putLong(COUNTER_INDEX, nonce.getLong(COUNTER_INDEX) + 1);
    return cipher;
  }
}
