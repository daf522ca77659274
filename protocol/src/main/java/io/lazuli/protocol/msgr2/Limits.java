package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.FrameLimits;
import java.time.Duration;

/** What a peer may make a messenger hold, and for how long. */
record Limits(
    Duration handshakeTimeout,
    Duration stallTimeout,
    int handshakes,
    int connections,
    long messageBytes) {
  /** A frame, and all frames, from a peer that has not yet proved anything. */
  static final FrameLimits STRANGER_FRAME = new FrameLimits(16 << 10, 16 << 10);

  static final int STRANGER_BYTES = 40 << 10;

  /** The same from a server, whose answer holds a ticket for every service. */
  static final FrameLimits SERVER_FRAME = new FrameLimits(128 << 10, 128 << 10);

  static final int SERVER_BYTES = 256 << 10;

  /** The backlog at which a connection stops being writable. */
  static final int SEND_BACKLOG_BYTES = 4 << 20;

  /** Messages beyond these sizes wait for memory before they are read. */
  static final int LARGE_FROM_CLIENT_BYTES = 64 << 10;

  static final int LARGE_FROM_OSD_BYTES = 16 << 20;

  private static final long CLIENT_ENCODED_BYTES = 4 << 20;
  private static final long MONITOR_MESSAGE_BYTES = 32 << 20;

  static Limits of(Config config) {
    return new Limits(
        config.get(ProtocolSettings.MS_CONNECTION_READY_TIMEOUT),
        config.get(ProtocolSettings.MS_STALL_TIMEOUT),
        config.get(ProtocolSettings.MS_MAX_HANDSHAKES),
        config.get(ProtocolSettings.MS_MAX_CONNECTIONS),
        config.get(ProtocolSettings.MS_MAX_MESSAGE_SIZE));
  }

  FrameLimits frames(EntityType receiver, boolean fromClient) {
    if (!fromClient) {
      return new FrameLimits(messageBytes, messageBytes);
    }
    return new FrameLimits(
        CLIENT_ENCODED_BYTES,
        receiver == EntityType.OSD ? messageBytes : Math.min(messageBytes, MONITOR_MESSAGE_BYTES));
  }
}
