package io.lazuli.osd.peer;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.BackfillPosition;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.Version;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** The messages with which a primary reads other copies and brings them up to date. */
public final class RecoveryMessages {
  private RecoveryMessages() {}

  public record Read(long id, ShardQuery query) implements Body {
    @Override
    public Kind kind() {
      return Kind.READ;
    }

    @Override
    public void encode(Encoder out) {
      query.encode(out.varint(id));
    }
  }

  public record ReadReply(long id, ShardData found) implements Body {
    @Override
    public Kind kind() {
      return Kind.READ_REPLY;
    }

    @Override
    public void encode(Encoder out) {
      found.encode(out.varint(id));
    }

    @Override
    public ByteBuf payload() {
      return found.data();
    }
  }

  /**
   * A piece of an object.
   *
   * @param finish null until the last piece
   */
  public record Push(long id, ObjectId head, PackedTransaction piece, @Nullable Finish finish)
      implements Body {
    static Push decode(Decoder in, ByteBuf payload) {
      return new Push(
          in.varint(),
          Fields.head(in),
          PackedTransaction.decode(in, payload),
          Fields.flag(in) ? Finish.decode(in) : null);
    }

    @Override
    public Kind kind() {
      return Kind.PUSH;
    }

    @Override
    public long heapBytes() {
      return piece.steps().length();
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out.varint(id), head);
      piece.encode(out);
      Fields.put(out, finish != null);
      if (finish != null) {
        finish.encode(out);
      }
    }

    @Override
    public ByteBuf payload() {
      return piece.payload();
    }
  }

  public record Pushed(long id, PushResult result) implements Body {
    @Override
    public Kind kind() {
      return Kind.PUSHED;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out.varint(id), result);
    }
  }

  /** Asks a backfill target for a slot, and for what it holds beyond its position. */
  public record Scan(int maxObjects) implements Body {
    static final int MAX_OBJECTS = 4096;

    @Override
    public Kind kind() {
      return Kind.SCAN;
    }

    @Override
    public void encode(Encoder out) {
      out.varint(maxObjects);
    }
  }

  /** The versions of all of a target's heads from its position to {@code end}. */
  public record Scanned(NavigableMap<ObjectId, Version> versions, BackfillPosition end)
      implements Body {
    static Scanned decode(Decoder in) {
      return new Scanned(
          Fields.map(in, Fields::head, Version::decode), BackfillPosition.decode(in));
    }

    @Override
    public Kind kind() {
      return Kind.SCANNED;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out, versions, Fields::put, Version::encode);
      end.encode(out);
    }
  }

  /** The target is too full, or else busy with other PGs. */
  public record ScanDenied(boolean tooFull) implements Body {
    @Override
    public Kind kind() {
      return Kind.SCAN_DENIED;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out, tooFull);
    }
  }

  /** Moves a target's position on. The objects in which it differs become missing ones. */
  public record Advance(BackfillPosition position, Map<ObjectId, Missing> differing)
      implements Body {
    static Advance decode(Decoder in) {
      return new Advance(
          BackfillPosition.decode(in), Fields.map(in, Fields::head, Missing::decode));
    }

    @Override
    public Kind kind() {
      return Kind.ADVANCE;
    }

    @Override
    public void encode(Encoder out) {
      position.encode(out);
      Fields.put(out, differing, Fields::put, Missing::encode);
    }
  }

  /** Frees the target's backfill slot, because the backfill is done or cannot go on. */
  public record BackfillPaused() implements Body {
    @Override
    public Kind kind() {
      return Kind.BACKFILL_PAUSED;
    }
  }
}
