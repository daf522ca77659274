package io.lazuli.osd.copy;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;

/**
 * Says that a copy does not have an object as its log describes it.
 *
 * @param need the version that it should have; zero if the object should be gone
 */
public record Missing(Version need, Lack lack) {
  /** How little can be kept of what the copy has, from most to least. */
  public enum Lack {
    /** Its data is current: the writes that it missed touched other shards. */
    ATTRIBUTES,
    /** It is out of date, but clones with the right version are sound. */
    DATA,
    /** It may be damaged whatever its version says. */
    EVERYTHING
  }

  public static Missing decode(Decoder in) {
    return new Missing(Version.decode(in), Fields.constant(in, Lack.class));
  }

  public void encode(Encoder out) {
    need.encode(out);
    Fields.put(out, lack);
  }

  /** What a shard lacks that has the entry for a change but not the change itself. */
  public static Missing of(LogEntry.Change change, int shard) {
    boolean onlyAttributes =
        !change.touches(shard) && !change.before().isZero() && !change.after().isZero();
    return new Missing(change.after(), onlyAttributes ? Lack.ATTRIBUTES : Lack.DATA);
  }

  /** Adds a later finding about the same object. */
  public Missing then(Missing later) {
    return later.lack.compareTo(lack) >= 0 ? later : new Missing(later.need, lack);
  }
}
