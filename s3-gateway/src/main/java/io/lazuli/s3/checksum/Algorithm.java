package io.lazuli.s3.checksum;

import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;

import io.lazuli.s3.error.S3Exception;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** A kind of checksum, under Amazon's name for it. */
public enum Algorithm {
  CRC32(4, 0xEDB88320L),
  CRC32C(4, 0x82F63B78L),
  CRC64NVME(8, Crc64Nvme.POLYNOMIAL),
  SHA1(20, 0),
  SHA256(32, 0);

  private final int bytes;
  private final long polynomial;
  private final String header = "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);

  Algorithm(int bytes, long polynomial) {
    this.bytes = bytes;
    this.polynomial = polynomial;
  }

  public static Algorithm parse(String name) {
    for (Algorithm algorithm : values()) {
      if (algorithm.name().equalsIgnoreCase(name) || algorithm.header.equalsIgnoreCase(name)) {
        return algorithm;
      }
    }
    throw new S3Exception(INVALID_REQUEST, "The checksum algorithm " + name + " is not supported.");
  }

  public String header() {
    return header;
  }

  /** The name of the XML element. */
  public String element() {
    return "Checksum" + name();
  }

  /** Whether the checksums of parts give that of the whole. */
  public boolean isCrc() {
    return polynomial != 0;
  }

  public MessageDigest start() {
    return switch (this) {
      case CRC32 -> new CrcDigest(this, new CRC32());
      case CRC32C -> new CrcDigest(this, new CRC32C());
      case CRC64NVME -> new CrcDigest(this, new Crc64Nvme());
      case SHA1 -> Hashes.digest("SHA-1");
      case SHA256 -> Hashes.sha256();
    };
  }

  /** The CRC of two byte strings in a row: the first's, times x to the second's bits, plus its. */
  long concatenate(long first, long second, long secondBytes) {
    long one = 1L << (Byte.SIZE * bytes - 1);
    long shifted = first;
    long power = one >>> Byte.SIZE;
    for (long left = secondBytes; left > 0; left >>>= 1) {
      if ((left & 1) != 0) {
        shifted = multiply(shifted, power, one);
      }
      power = multiply(power, power, one);
    }
    return shifted ^ second;
  }

  private long multiply(long left, long right, long one) {
    long product = 0;
    long term = right;
    for (long bit = one; bit != 0; bit >>>= 1) {
      product ^= (left & bit) != 0 ? term : 0;
      term = (term >>> 1) ^ (-(term & 1) & polynomial);
    }
    return product;
  }

  byte[] toBytes(long crc) {
    byte[] wide = ByteBuffer.allocate(Long.BYTES).putLong(crc).array();
    return Arrays.copyOfRange(wide, Long.BYTES - bytes, Long.BYTES);
  }

  /** Gives a CRC the face of a digest, so that callers know only one. */
  private static final class CrcDigest extends MessageDigest {
    private final Algorithm kind;
    private final java.util.zip.Checksum crc;

    CrcDigest(Algorithm kind, java.util.zip.Checksum crc) {
      super(kind.name());
      this.kind = kind;
      this.crc = crc;
    }

    @Override
    protected void engineUpdate(byte input) {
      crc.update(input);
    }

    @Override
    protected void engineUpdate(byte[] input, int offset, int length) {
      crc.update(input, offset, length);
    }

    @Override
    protected byte[] engineDigest() {
      byte[] value = kind.toBytes(crc.getValue());
      crc.reset();
      return value;
    }

    @Override
    protected void engineReset() {
      crc.reset();
    }
  }
}
