package io.lazuli.osd.log;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import java.util.List;

/**
 * The newest part of a log, as it travels between OSDs.
 *
 * @param tail where the sender's whole log begins; all up to there is committed for good
 * @param base the version before the first of the entries
 * @param entries encoded, oldest first and without gaps
 */
public record LogSegment(Version tail, Version base, List<byte[]> entries) {
  public static LogSegment decode(Decoder in) {
    return new LogSegment(Version.decode(in), Version.decode(in), Fields.list(in, Decoder::bytes));
  }

  public void encode(Encoder out) {
    tail.encode(out);
    base.encode(out);
    Fields.put(out, entries, (entry, to) -> to.bytes(entry));
  }

  public long headCounter() {
    return base.counter() + entries.size();
  }

  /** The encoded entry with this counter, which must lie after the base. */
  public byte[] encodedAt(long counter) {
    return entries.get((int) (counter - base.counter() - 1));
  }

  Version versionAt(long counter) {
    return counter == base.counter() ? base : LogEntry.versionOf(encodedAt(counter));
  }
}
