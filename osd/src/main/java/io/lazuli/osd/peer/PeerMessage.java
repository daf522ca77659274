package io.lazuli.osd.peer;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.log.Fields;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * A message from one copy of a PG to another. It owns one reference to its body's payload.
 *
 * @param to the receiving copy
 * @param epoch a map epoch in the sender's interval. The receiver holds the message until it has
 *     that map, and drops it if its own interval began later
 * @param sequence its place among the ordered messages of this link, from 1; or 0
 * @param received how many ordered messages the sender has had from the receiver
 */
public record PeerMessage(
    CollectionId to, Member from, Epoch epoch, long sequence, long received, Body body)
    implements Message {
  public static final MessageType<PeerMessage> TYPE =
      MessageType.of(0x4100, "pg_peer", PeerMessage::decode);

  public PgId pg() {
    return new PgId(to.pool(), to.seed());
  }

  @Override
  public MessageType<PeerMessage> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(io.lazuli.protocol.encoding.Encoder front) {
    Encoder out = new Encoder(512).varint(to.pool()).varint(to.seed()).varint(to.shard() + 1L);
    from.encode(out);
    Fields.put(out, epoch);
    body.encode(out.varint(sequence).varint(received).u8(body.kind().code()));
    front.raw(out.finish());
  }

  @Override
  public List<ByteBuf> data() {
    return body.payload().isReadable() ? List.of(body.payload()) : List.of();
  }

  @Override
  public void release() {
    body.payload().release();
  }

  private static PeerMessage decode(Received received) {
    byte[] front = received.front().raw(received.front().remaining());
    try {
      Decoder in = new Decoder("a PG message", front);
      CollectionId to =
          new CollectionId(
              in.varint(), in.bounded(Pool.MAX_PG_COUNT), in.bounded(ObjectId.MAX_SHARD + 1) - 1);
      PeerMessage message =
          new PeerMessage(
              to,
              Member.decode(in),
              Fields.epoch(in),
              in.varint(),
              in.varint(),
              Kind.decode(in, received.data().slice()));
      message.body.payload().retain();
      return message;
    } catch (DecodeException e) {
      throw received.front().malformed(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public String toString() {
    return body.kind() + " for " + to + " from " + from + " e" + epoch + " #" + sequence;
  }
}
