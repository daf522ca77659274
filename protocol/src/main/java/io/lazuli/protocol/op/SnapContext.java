package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/**
 * The snapshots that a writer knows of. As sent: see {@link #isValid}.
 *
 * @param snapshots newest first
 */
public record SnapContext(long sequence, List<Long> snapshots) {
  public static final SnapContext NONE = new SnapContext(0, List.of());

  /** The snapshot id of the live object. */
  public static final long HEAD = -2;

  /** The snapshot id with which a client asks about all of an object's clones. */
  public static final long ALL_CLONES = -1;

  public static SnapContext decode(Decoder in) {
    long sequence = in.u64();
    List<Long> snapshots = in.list(Decoder::u64);
    return sequence == 0 && snapshots.isEmpty() ? NONE : new SnapContext(sequence, snapshots);
  }

  public void encode(Encoder out) {
    out.u64(sequence).list(snapshots, Encoder::u64);
  }

  /** Whether the ids are positive, strictly descending, and no newer than the sequence. */
  public boolean isValid() {
    long newestAllowed = sequence;
    for (long snapshot : snapshots) {
      if (snapshot <= 0 || snapshot > newestAllowed) {
        return false;
      }
      newestAllowed = snapshot - 1;
    }
    return sequence >= 0;
  }
}
