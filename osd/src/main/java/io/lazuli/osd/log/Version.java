package io.lazuli.osd.log;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.map.Epoch;

/**
 * A place in a PG's history. An epoch has one primary, so two logs that share a version share
 * everything before it, and two copies of an object with the same version are the same.
 *
 * @param epoch the map epoch in which the primary made the entry
 * @param counter one more than that of the entry before
 */
public record Version(Epoch epoch, long counter) implements Comparable<Version> {
  /** Before the first write; as an object's version, it means that the object does not exist. */
  public static final Version ZERO = new Version(Epoch.ZERO, 0);

  public static Version decode(Decoder in) {
    return new Version(Fields.epoch(in), in.varint());
  }

  public void encode(Encoder out) {
    Fields.put(out, epoch);
    out.varint(counter);
  }

  public boolean isZero() {
    return counter == 0;
  }

  public boolean isBefore(Version other) {
    return compareTo(other) < 0;
  }

  @Override
  public int compareTo(Version other) {
    int byEpoch = epoch.compareTo(other.epoch);
    return byEpoch != 0 ? byEpoch : Long.compare(counter, other.counter);
  }

  @Override
  public String toString() {
    return epoch + "'" + counter;
  }
}
