package io.lazuli.osd.peer;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Milestones;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.Fields;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** The messages between an active primary and its members. */
public final class ReplicationMessages {
  private ReplicationMessages() {}

  /**
   * A log entry, to be stored in one transaction with the member's part of the write.
   *
   * @param change null if the member is to store the entry alone
   * @param settled all members have committed the entries up to this counter
   */
  public record Write(Bytes entry, @Nullable PackedTransaction change, long settled)
      implements Body {
    static Write decode(Decoder in, ByteBuf payload) {
      return new Write(
          Fields.bytes(in),
          Fields.flag(in) ? PackedTransaction.decode(in, payload) : null,
          in.varint());
    }

    @Override
    public Kind kind() {
      return Kind.WRITE;
    }

    @Override
    public long heapBytes() {
      return change == null ? 0 : change.steps().length();
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out.bytes(entry.array()), change != null);
      if (change != null) {
        change.encode(out);
      }
      out.varint(settled);
    }

    @Override
    public ByteBuf payload() {
      return change == null ? Unpooled.EMPTY_BUFFER : change.payload();
    }
  }

  /** A backfill target has logged a write without storing it, and lacks the object. */
  public record Refused(ObjectId head, Missing missing) implements Body {
    @Override
    public Kind kind() {
      return Kind.REFUSED;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out, head);
      missing.encode(out);
    }
  }

  /**
   * An acting member could not store a write, so it has logged neither that nor any later one. Only
   * peering can tell whether enough others have the write to complete it.
   */
  public record Halted(boolean isFull) implements Body {
    @Override
    public Kind kind() {
      return Kind.HALTED;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out, isFull);
    }
  }

  /** The entries up to this counter are durable on the member. */
  public record Committed(long counter) implements Body {
    @Override
    public Kind kind() {
      return Kind.COMMITTED;
    }

    @Override
    public void encode(Encoder out) {
      out.varint(counter);
    }
  }

  /** News for which no write came along. */
  public record Progress(long settled, Milestones milestones) implements Body {
    @Override
    public Kind kind() {
      return Kind.PROGRESS;
    }

    @Override
    public void encode(Encoder out) {
      milestones.encode(out.varint(settled));
    }
  }

  /**
   * Asks a member to make any later primary wait for this long.
   *
   * @param stampNanos the primary's clock, which means nothing to the member
   */
  public record LeaseRequest(long stampNanos, long durationNanos) implements Body {
    @Override
    public Kind kind() {
      return Kind.LEASE_REQUEST;
    }

    @Override
    public void encode(Encoder out) {
      out.signed(stampNanos).varint(durationNanos);
    }
  }

  public record LeaseGrant(long stampNanos) implements Body {
    @Override
    public Kind kind() {
      return Kind.LEASE_GRANT;
    }

    @Override
    public void encode(Encoder out) {
      out.signed(stampNanos);
    }
  }

  /** From one copy's scrubber to another's. */
  public record Scrub(ByteBuf payload) implements Body {
    @Override
    public Kind kind() {
      return Kind.SCRUB;
    }
  }
}
