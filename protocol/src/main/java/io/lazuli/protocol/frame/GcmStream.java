package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.DecodeException;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One direction of a secure connection: AES-128-GCM with a nonce that counts the blocks. */
public final class GcmStream {
  static final int TAG_BYTES = 16;

  /** How much of the first segment travels in the preamble's block. */
  static final int INLINE_BYTES = 48;

  static final int EPILOGUE_BYTES = 16;

  /** How much of a block is on the heap at a time. */
  private static final int STEP_BYTES = 16 << 10;

  /** GCM keeps the counter 1 for the tag. */
  private static final int FIRST_DATA_COUNTER = 2;

  private static final String CHANGED = "frame: it was changed on the way, or repeated";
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

  /** Appends the next block, made of these pieces' readable bytes, and its tag to {@code out}. */
  void seal(List<ByteBuf> pieces, ByteBuf out) {
    int length = FrameWriter.length(pieces);
    out.ensureWritable(length + TAG_BYTES);
    byte[] plain = new byte[Math.min(length, STEP_BYTES)];
    byte[] sealed = new byte[plain.length + 2 * TAG_BYTES];
    try {
      Cipher gcm = next(Cipher.ENCRYPT_MODE);
      for (ByteBuf piece : pieces) {
        for (int at = piece.readerIndex(); at < piece.writerIndex(); at += plain.length) {
          int count = Math.min(plain.length, piece.writerIndex() - at);
          piece.getBytes(at, plain, 0, count);
          out.writeBytes(sealed, 0, gcm.update(plain, 0, count, sealed));
        }
      }
      out.writeBytes(sealed, 0, gcm.doFinal(sealed, 0));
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
      throw new DecodeException(CHANGED, e);
    }
  }

  /**
   * Decrypts the next block in place, where it lies in several buffers. The JDK's GCM would first
   * gather all of it on the heap. So this decrypts by the counter mode that GCM is built on, and
   * checks the tag by encrypting the result again.
   */
  void openInPieces(List<ByteBuf> pieces, byte[] tag) {
    byte[] sealed = new byte[STEP_BYTES + 2 * TAG_BYTES];
    byte[] plain = new byte[STEP_BYTES];
    try {
      byte[] counter =
          ByteBuffer.allocate(NONCE_BYTES + Integer.BYTES)
              .put(nonce.array())
              .putInt(FIRST_DATA_COUNTER)
              .array();
      Cipher ctr = Cipher.getInstance("AES/CTR/NoPadding");
      ctr.init(Cipher.DECRYPT_MODE, key, new IvParameterSpec(counter));
      Cipher gcm = next(Cipher.ENCRYPT_MODE);
      for (ByteBuf piece : pieces) {
        for (int at = piece.readerIndex(); at < piece.writerIndex(); at += STEP_BYTES) {
          int count = Math.min(STEP_BYTES, piece.writerIndex() - at);
          piece.getBytes(at, sealed, 0, count);
          ctr.update(sealed, 0, count, plain);
          piece.setBytes(at, plain, 0, count);
          gcm.update(plain, 0, count, sealed);
        }
      }
      int end = gcm.doFinal(sealed, 0);
      if (!MessageDigest.isEqual(Arrays.copyOfRange(sealed, end - TAG_BYTES, end), tag)) {
        throw new DecodeException(CHANGED);
      }
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  private Cipher next(int mode) throws GeneralSecurityException {
    cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce.array()));
    nonce.putLong(COUNTER_INDEX, nonce.getLong(COUNTER_INDEX) + 1);
    return cipher;
  }
}
