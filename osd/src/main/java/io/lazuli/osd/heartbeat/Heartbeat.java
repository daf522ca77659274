package io.lazuli.osd.heartbeat;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/**
 * A ping from the OSD that dialled a connection, or the answer to one.
 *
 * @param epoch the sender's newest map, so that whoever is ahead can pass on the rest
 */
public record Heartbeat(Epoch epoch) implements Message {
  public static final MessageType<Heartbeat> TYPE =
      MessageType.of(0x4200, "heartbeat", in -> new Heartbeat(Epoch.decode(in.front())));

  @Override
  public MessageType<Heartbeat> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    epoch.encode(out);
  }
}
