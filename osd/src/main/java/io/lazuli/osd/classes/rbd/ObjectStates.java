package io.lazuli.osd.classes.rbd;

import static io.lazuli.protocol.encoding.Errno.EINVAL;

import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * An object map, or a stretch of one: two bits for each object, the first in a byte's high bits.
 *
 * <p>Encoded, it is a header with the count, the bits, and a footer of checksums. We write an empty
 * footer, as the format allows, because the store already checksums every block.
 */
final class ObjectStates {
  static final int EXISTS = 1;

  /** Exists, and has not changed since the last snapshot. */
  static final int EXISTS_CLEAN = 3;

  static final int HEADER_BYTES = 18;
  static final int PER_BYTE = 4;

  /** A map passes through the heap whole, as the input and the result of one request. */
  static final long MAX_COUNT = 1 << 25;

  private final byte[] bits;
  private final int count;

  ObjectStates(byte[] bits, int count) {
    this.bits = bits;
    this.count = count;
  }

  static int bytesFor(long count) {
    return (int) ((count + PER_BYTE - 1) / PER_BYTE);
  }

  static int decodeCount(Decoder in) {
    long count =
        in.sized(
            "object map",
            header -> header.versioned("object map", 1, (body, version) -> body.u64()));
    Refusal.unless(count >= 0 && count <= MAX_COUNT, EINVAL);
    return (int) count;
  }

  static ObjectStates decode(Decoder in) {
    int count = decodeCount(in);
    ObjectStates states = new ObjectStates(in.raw(bytesFor(count)), count);
    in.skip(in.u32());
    return states;
  }

  void encode(Encoder out) {
    out.sized(header -> header.versioned(1, 1, body -> body.u64(count))).raw(bits).u32(0);
  }

  byte[] bits() {
    return bits;
  }

  int count() {
    return count;
  }

  int get(int index) {
    return bits[index / PER_BYTE] >> shift(index) & 3;
  }

  /** Returns whether that changed anything. */
  boolean set(int index, int state) {
    int difference = get(index) ^ (state & 3);
    bits[index / PER_BYTE] ^= (byte) (difference << shift(index));
    return difference != 0;
  }

  /** Sets the entries of a range that a test picks, and returns whether that changed anything. */
  boolean setWhere(int from, int to, IntPredicate picked, int state) {
    boolean changed = false;
    for (int index = from; index < to; index++) {
      changed |= picked.test(index) && set(index, state);
    }
    return changed;
  }

  ObjectStates resized(int newCount, int fill) {
    ObjectStates resized = new ObjectStates(Arrays.copyOf(bits, bytesFor(newCount)), newCount);
    int oldBytesEnd = Math.min(newCount, bits.length * PER_BYTE);
    resized.setWhere(count, fill == 0 ? oldBytesEnd : newCount, index -> true, fill);
    return resized;
  }

  private static int shift(int index) {
    return 2 * (PER_BYTE - 1 - index % PER_BYTE);
  }
}
