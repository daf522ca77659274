package io.lazuli.monitor.leader;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** What one monitor tells the leader of its own accord, or is told in return. */
public record MonitorNotice(Kind kind, long number) implements Message {
  static final MessageType<MonitorNotice> TYPE =
      MessageType.of(
          0x4080,
          "monitor_notice",
          got -> new MonitorNotice(Kind.valueOf(got.front().string()), got.front().u64()));

  /** What the number means. */
  public enum Kind {
    /** The connection of the OSD with this id has ended. */
    OSD_DISCONNECTED,
    /** The registered client with this global id has gone. */
    SERVICE_ENDED,
    /** Asks for a range of global ids; the answer has the range's number. */
    GLOBAL_ID_RANGE
  }

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.string(kind.name()).u64(number);
  }
}
