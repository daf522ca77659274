package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Arrays;

/**
 * Ceph's OSDs send this to say that they have dropped the requests for a range of a PG, and again
 * when those should be resent. Lazuli's OSDs never do.
 *
 * @param range the first and the last object, still encoded
 */
public record Backoff(PgId pg, int shard, Epoch epoch, Kind kind, long id, ByteString range)
    implements Message {
  public static final MessageType<Backoff> TYPE =
      MessageType.of(61, "osd_backoff", message -> decode(message.front()));

  /** The step of the exchange. */
  public enum Kind {
    BLOCK(1),
    ACKNOWLEDGE(2),
    UNBLOCK(3);

    private final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  /** The answer that a {@link Kind#BLOCK} needs. */
  public Backoff acknowledgement() {
    return new Backoff(pg, shard, epoch, Kind.ACKNOWLEDGE, id, range);
  }

  @Override
  public MessageType<Backoff> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    int mark = out.begin(1, 1);
    pg.encode(out);
    out.u8(shard).end(mark).u32(epoch.value()).u8(kind.code).u64(id).raw(range.array());
  }

  private static Backoff decode(Decoder in) {
    Decoder.Envelope sharded = in.begin("osd_backoff", 1);
    PgId pg = PgId.decode(in);
    int shard = in.i8();
    in.end(sharded);
    Epoch epoch = Epoch.decode(in);
    int code = in.u8();
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(known -> known.code == code)
            .findFirst()
            .orElseThrow(() -> in.malformed("unknown step " + code));
    return new Backoff(pg, shard, epoch, kind, in.u64(), ByteString.wrap(in.raw(in.remaining())));
  }
}
