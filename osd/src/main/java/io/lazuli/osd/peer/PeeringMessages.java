package io.lazuli.osd.peer;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Milestones;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.PgInfo;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The messages with which a primary finds the authoritative log and hands it to the members. */
public final class PeeringMessages {
  private PeeringMessages() {}

  /** Asks for a {@link Notify}. A member without a copy makes an empty one with this timeline. */
  public record Query(Timeline timeline) implements Body {
    @Override
    public Kind kind() {
      return Kind.QUERY;
    }

    @Override
    public void encode(Encoder out) {
      timeline.encode(out);
    }
  }

  /**
   * Tells the primary of a copy, all of it durable. A primary without a copy makes an empty one.
   *
   * @param timeline null if the sender has no copy
   * @param leaseHolder the OSD that may still serve reads on the sender's word, or -1
   * @param leaseNanos for how long at most
   * @param undoable the newest log entries, as far as the copy could still roll them back
   */
  public record Notify(
      PgInfo info,
      @Nullable Timeline timeline,
      int leaseHolder,
      long leaseNanos,
      List<byte[]> undoable)
      implements Body {
    public static final Notify NO_COPY = new Notify(PgInfo.EMPTY, null, -1, 0, List.of());

    static Notify decode(Decoder in) {
      return new Notify(
          PgInfo.decode(in),
          Fields.flag(in) ? Timeline.decode(in) : null,
          (int) in.signed(),
          in.varint(),
          Fields.list(in, Decoder::bytes));
    }

    public boolean hasCopy() {
      return timeline != null;
    }

    @Override
    public Kind kind() {
      return Kind.NOTIFY;
    }

    @Override
    public void encode(Encoder out) {
      info.encode(out);
      Fields.put(out, timeline != null);
      if (timeline != null) {
        timeline.encode(out);
      }
      Fields.put(
          out.signed(leaseHolder).varint(leaseNanos), undoable, (entry, to) -> to.bytes(entry));
    }
  }

  /** Asks for the entries that a log with this head lacks. */
  public record GetLog(Version head) implements Body {
    @Override
    public Kind kind() {
      return Kind.GET_LOG;
    }

    @Override
    public void encode(Encoder out) {
      head.encode(out);
    }
  }

  public record Log(LogSegment segment) implements Body {
    @Override
    public Kind kind() {
      return Kind.LOG;
    }

    @Override
    public void encode(Encoder out) {
      segment.encode(out);
    }
  }

  /**
   * Gives a member the authoritative log.
   *
   * @param lastActivated what the member's {@link PgInfo#lastActivated} becomes
   * @param restartBackfill the log does not reach back to the member's, and replaces it
   */
  public record Activate(
      LogSegment segment, Epoch lastActivated, boolean restartBackfill, Milestones milestones)
      implements Body {
    static Activate decode(Decoder in) {
      return new Activate(
          LogSegment.decode(in), Fields.epoch(in), Fields.flag(in), Milestones.decode(in));
    }

    @Override
    public Kind kind() {
      return Kind.ACTIVATE;
    }

    @Override
    public void encode(Encoder out) {
      segment.encode(out);
      Fields.put(out, lastActivated);
      Fields.put(out, restartBackfill);
      milestones.encode(out);
    }
  }

  /**
   * The member has stored the log, and lacks these objects.
   *
   * @param isLast false if further messages of this kind list more
   */
  public record Activated(PgInfo info, Map<ObjectId, Missing> missing, boolean isLast)
      implements Body {
    public static final int MAX_OBJECTS = 1024;

    static Activated decode(Decoder in) {
      return new Activated(
          PgInfo.decode(in), Fields.map(in, Fields::head, Missing::decode), Fields.flag(in));
    }

    @Override
    public Kind kind() {
      return Kind.ACTIVATED;
    }

    @Override
    public void encode(Encoder out) {
      info.encode(out);
      Fields.put(out, missing, Fields::put, Missing::encode);
      Fields.put(out, isLast);
    }
  }

  /** Has a shard roll back this entry and all after it. */
  public record Rewind(Version firstDivergent) implements Body {
    @Override
    public Kind kind() {
      return Kind.REWIND;
    }

    @Override
    public void encode(Encoder out) {
      firstDivergent.encode(out);
    }
  }

  /** The PG is clean, so a stray may delete its copy. */
  public record Remove() implements Body {
    @Override
    public Kind kind() {
      return Kind.REMOVE;
    }
  }
}
