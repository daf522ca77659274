package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;

/**
 * Says that the sender has stopped serving clients, so that its peers need wait neither for
 * heartbeats nor for its read leases. It may also be sent once others have marked it down.
 *
 * @param upFrom names the run that ends
 * @param deviceFailed also marks it out at once, so that recovery starts
 * @param reason for the cluster log
 */
public record MarkMeDown(int osd, Epoch upFrom, boolean deviceFailed, String reason)
    implements OsdRequest {
  public static final MessageType<MarkMeDown> TYPE =
      MessageType.of(0x4005, "mark_me_down", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(osd).u32(upFrom.value()).bool(deviceFailed).string(reason);
  }

  private static MarkMeDown read(Decoder in) {
    return new MarkMeDown(in.u32(), Epoch.decode(in), in.bool(), in.string());
  }
}
