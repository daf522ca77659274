package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;

/**
 * Asks for the sender's up_thru to reach {@code wanted}, before a PG that it leads accepts writes.
 *
 * @param upFrom the sender's own; a request from an earlier run is ignored
 */
public record OsdAlive(int osd, Epoch upFrom, Epoch wanted) implements OsdRequest {
  public static final MessageType<OsdAlive> TYPE =
      MessageType.of(0x4003, "osd_alive", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(osd).u32(upFrom.value()).u32(wanted.value());
  }

  private static OsdAlive read(Decoder in) {
    return new OsdAlive(in.u32(), Epoch.decode(in), Epoch.decode(in));
  }
}
