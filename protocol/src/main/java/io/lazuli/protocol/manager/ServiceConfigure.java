package io.lazuli.protocol.manager;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.time.Duration;

/** Asks a registered client to report its status regularly, without performance counters. */
public record ServiceConfigure(Duration period) implements Message {
  private static final MessageType<ServiceConfigure> TYPE =
      new MessageType<>(
          0x701,
          "mgr_configure",
          2,
          1,
          got -> new ServiceConfigure(Duration.ofSeconds(got.front().u32())));

  /** Above the priority of every counter. */
  private static final int COUNTER_THRESHOLD = 11;

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32((int) period.toSeconds()).u32(COUNTER_THRESHOLD);
  }
}
