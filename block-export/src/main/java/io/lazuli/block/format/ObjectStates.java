package io.lazuli.block.format;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** An object map in memory: two bits an object, the first in a byte's highest. Thread-safe. */
public final class ObjectStates {
  private static final int PER_BYTE = 4;

  private final long count;
  private final byte[] bits;

  private ObjectStates(long count, byte[] bits) {
    this.count = count;
    this.bits = bits;
  }

  /** The OSD has verified the checksums that follow the bits. */
  static ObjectStates decode(Decoder in) {
    long count =
        in.sized(
            "object map",
            header -> header.versioned("object map", 1, (body, version) -> body.u64()));
    if (count < 0 || count > ObjectMapObject.MAX_OBJECTS) {
      throw in.malformed("it has " + count + " objects");
    }
    return new ObjectStates(count, in.raw((int) ((count + PER_BYTE - 1) / PER_BYTE)));
  }

  synchronized void encode(Encoder out) {
    out.sized(header -> header.versioned(1, 1, body -> body.u64(count))).raw(bits).u32(0);
  }

  public long count() {
    return count;
  }

  public synchronized ObjectState get(long object) {
    return ObjectState.ofCode((bits[(int) (object / PER_BYTE)] >> shift(object)) & 3);
  }

  public synchronized void set(long object, ObjectState state) {
    int index = (int) (object / PER_BYTE);
    bits[index] = (byte) ((bits[index] & ~(3 << shift(object))) | (state.code << shift(object)));
  }

  private static int shift(long object) {
    return 2 * (PER_BYTE - 1 - (int) (object % PER_BYTE));
  }
}
