package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** Answers an {@link OsdReport} of changes to an earlier one that the leader never saw. */
public record WholeReportWanted() implements Message {
  public static final MessageType<WholeReportWanted> TYPE =
      MessageType.of(0x4009, "whole_report_wanted", got -> new WholeReportWanted());

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {}
}
