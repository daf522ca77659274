package io.lazuli.bluestore.metadata;

import io.lazuli.device.Extent;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * Whole blocks on the device with their checksums; immutable. Plain data lies in one place and has
 * a CRC-32C for each unit, of which the last may be short. Compressed data may lie in several
 * places and is one unit.
 */
public final class Blob {
  /** The largest checksum unit is 128 KiB, and so is the most data that is compressed at once. */
  public static final int MAX_UNIT_SHIFT = 17;

  private final List<Extent> places;
  private final int storedBytes;
  private final int unitShift;
  private final int[] checksums;
  private final int compressedBytes;
  private final int contentBytes;

  Blob(
      List<Extent> places, int unitShift, int[] checksums, int compressedBytes, int originalBytes) {
    long sum = 0;
    for (Extent place : places) {
      sum += place.length();
    }
    this.places = places;
    this.storedBytes = (int) sum;
    this.unitShift = unitShift;
    this.checksums = checksums;
    this.compressedBytes = compressedBytes;
    this.contentBytes = compressedBytes == 0 ? storedBytes : originalBytes;
  }

  /** Describes the plain data that starts at {@code index} of the buffer and fills the place. */
  public static Blob plain(Extent place, int unitShift, ByteBuf blocks, int index) {
    int length = (int) place.length();
    int[] checksums = new int[units(length, unitShift)];
    checksum(blocks.nioBuffer(index, length), unitShift, checksums);
    return new Blob(List.of(place), unitShift, checksums, 0, 0);
  }

  /** Describes blocks that begin with one zstd frame. */
  public static Blob compressed(
      List<Extent> places, ByteBuf blocks, int compressedBytes, int originalBytes) {
    int[] checksums = new int[1];
    checksum(blocks.nioBuffer(), MAX_UNIT_SHIFT, checksums);
    return new Blob(List.copyOf(places), MAX_UNIT_SHIFT, checksums, compressedBytes, originalBytes);
  }

  public List<Extent> places() {
    return places;
  }

  /** Returns the address of the first block, which identifies a compressed blob. */
  public long address() {
    return places.get(0).offset();
  }

  public int storedBytes() {
    return storedBytes;
  }

  /** Returns the length of the data once it is decompressed. */
  public int contentBytes() {
    return contentBytes;
  }

  public boolean isCompressed() {
    return compressedBytes != 0;
  }

  /** Returns the length of the zstd frame, or 0 for plain data. */
  public int compressedBytes() {
    return compressedBytes;
  }

  public int unitShift() {
    return unitShift;
  }

  int[] checksums() {
    return checksums;
  }

  /** Tells whether the stored bytes at {@code index} of the buffer are what was written. */
  public boolean matches(ByteBuf stored, int index) {
    int[] found = new int[checksums.length];
    checksum(stored.nioBuffer(index, storedBytes), unitShift, found);
    return Arrays.equals(found, checksums);
  }

  /** Returns the whole units of a plain blob that start at {@code from} and cover {@code to}. */
  Blob trim(int from, int to) {
    int endUnit = units(to, unitShift);
    int end = Math.min(storedBytes, endUnit << unitShift);
    if (from == 0 && end == storedBytes) {
      return this;
    }
    int[] kept = Arrays.copyOfRange(checksums, from >> unitShift, endUnit);
    return new Blob(List.of(new Extent(address() + from, end - from)), unitShift, kept, 0, 0);
  }

  /** Tells whether the other blob goes on where this one ends, so that the two can be one. */
  boolean isContinuedBy(Blob next) {
    return !isCompressed()
        && !next.isCompressed()
        && unitShift == next.unitShift
        && storedBytes == checksums.length << unitShift
        && address() + storedBytes == next.address();
  }

  Blob join(Blob next) {
    int[] both = Arrays.copyOf(checksums, checksums.length + next.checksums.length);
    System.arraycopy(next.checksums, 0, both, checksums.length, next.checksums.length);
    Extent place = new Extent(address(), (long) storedBytes + next.storedBytes);
    return new Blob(List.of(place), unitShift, both, 0, 0);
  }

  static int units(int bytes, int unitShift) {
    return (bytes + (1 << unitShift) - 1) >> unitShift;
  }

  private static void checksum(ByteBuffer data, int unitShift, int[] checksums) {
    CRC32C crc = new CRC32C();
    int end = data.limit();
    for (int unit = 0; unit < checksums.length; unit++) {
      crc.reset();
      crc.update(data.limit(Math.min(end, data.position() + (1 << unitShift))));
      checksums[unit] = (int) crc.getValue();
    }
  }
}
