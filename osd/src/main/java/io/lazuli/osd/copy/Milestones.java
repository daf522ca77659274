package io.lazuli.osd.copy;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.protocol.map.Epoch;

/**
 * Facts about the whole PG that only move forward. Copies pass them on and keep the newest.
 *
 * @param lastStarted the newest interval that all its acting members are known to have activated
 * @param lastClean an epoch in which every object had all its copies in the right places
 * @param scrubCount how often {@code scrubRecord} has been replaced
 * @param scrubRecord the scrubber's own notes: its stamps and findings
 */
public record Milestones(Epoch lastStarted, Epoch lastClean, long scrubCount, Bytes scrubRecord) {
  public static final Milestones NONE = new Milestones(Epoch.ZERO, Epoch.ZERO, 0, Bytes.EMPTY);

  public static Milestones decode(Decoder in) {
    return new Milestones(Fields.epoch(in), Fields.epoch(in), in.varint(), Fields.bytes(in));
  }

  public void encode(Encoder out) {
    Fields.put(out, lastStarted);
    Fields.put(out, lastClean);
    Fields.put(out.varint(scrubCount), scrubRecord);
  }

  public Milestones newest(Milestones other) {
    Milestones scrubbed = other.scrubCount > scrubCount ? other : this;
    return new Milestones(
        Epoch.max(lastStarted, other.lastStarted),
        Epoch.max(lastClean, other.lastClean),
        scrubbed.scrubCount,
        scrubbed.scrubRecord);
  }

  public Milestones started(Epoch interval) {
    return new Milestones(interval, lastClean, scrubCount, scrubRecord);
  }

  public Milestones clean(Epoch epoch) {
    return new Milestones(lastStarted, epoch, scrubCount, scrubRecord);
  }

  public Milestones scrubbed(Bytes record) {
    return new Milestones(lastStarted, lastClean, scrubCount + 1, record);
  }
}
