package io.lazuli.protocol.report;

import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;

/** A message from an OSD to the monitors. */
public sealed interface OsdRequest extends Message
    permits OsdBoot, OsdAlive, OsdFailure, MarkMeDown, PgTempRequest, OsdReport {

  /** The sender. */
  int osd();

  /** The types that a monitor receives. */
  static MessageTypes types() {
    return MessageTypes.of(
        OsdBoot.TYPE,
        OsdAlive.TYPE,
        OsdFailure.TYPE,
        MarkMeDown.TYPE,
        PgTempRequest.TYPE,
        OsdReport.TYPE);
  }
}
