package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A shard is handing the names from {@code at} on to a new one.
 *
 * @param round under which number the shard notes the rows that change while they are copied
 */
public record Split(ByteString at, long child, Phase phase, int round, long startedMillis) {
  /** COPYING ends in one of the others. The position of a constant is its code. */
  public enum Phase {
    /** The shard still serves the names. */
    COPYING,
    /** The names are the child's. Their rows here no longer change, and anybody may finish. */
    CUT,
    /** The child will never serve, and may be removed. */
    ABANDONED
  }

  private static final List<Phase> PHASES = List.of(Phase.values());
  private static final byte NOTE = 'x';

  /** How the omap keys of all notes start. */
  public static byte[] notes() {
    return new byte[] {NOTE};
  }

  /** The omap key that notes a change to the row with this stored key, in this round. */
  public byte[] note(byte[] storedKey) {
    return ByteBuffer.allocate(2 + storedKey.length)
        .put(NOTE)
        .put((byte) round)
        .put(storedKey)
        .array();
  }

  public Split in(Phase next) {
    return new Split(at, child, next, round, startedMillis);
  }

  public Split nextRound() {
    return new Split(at, child, phase, round + 1, startedMillis);
  }

  void encode(Encoder out) {
    out.byteString(at).u64(child).u8(PHASES.indexOf(phase)).u8(round).u64(startedMillis);
  }

  static Split decode(Decoder in) {
    ByteString at = in.byteString();
    long child = in.u64();
    int phase = in.u8();
    if (phase >= PHASES.size()) {
      throw in.malformed("no phase of a split has the code " + phase);
    }
    return new Split(at, child, PHASES.get(phase), in.u8(), in.u64());
  }
}
