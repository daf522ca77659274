package io.lazuli.osd.copy;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;

/**
 * What peering needs to know of one copy.
 *
 * @param lastUpdate the head of its log
 * @param logTail the version before its oldest entry
 * @param lastActivated the newest interval whose authoritative log it took; it has every write that
 *     was acknowledged up to and in that interval
 */
public record PgInfo(
    Version lastUpdate,
    Version logTail,
    Epoch lastActivated,
    BackfillPosition backfill,
    Milestones milestones) {
  /** Of a copy that has just been made, or that does not exist. */
  public static final PgInfo EMPTY =
      new PgInfo(
          Version.ZERO, Version.ZERO, Epoch.ZERO, BackfillPosition.COMPLETE, Milestones.NONE);

  public static PgInfo decode(Decoder in) {
    return new PgInfo(
        Version.decode(in),
        Version.decode(in),
        Fields.epoch(in),
        BackfillPosition.decode(in),
        Milestones.decode(in));
  }

  public void encode(Encoder out) {
    lastUpdate.encode(out);
    logTail.encode(out);
    Fields.put(out, lastActivated);
    backfill.encode(out);
    milestones.encode(out);
  }

  /** Whether its log accounts for all objects. */
  public boolean isComplete() {
    return backfill.isComplete();
  }

  /** Whether a log that begins after {@code tail} reaches back to this copy. */
  public boolean isReachedFrom(Version tail) {
    return !lastUpdate.isBefore(tail);
  }
}
