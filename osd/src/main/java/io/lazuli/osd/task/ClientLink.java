package io.lazuli.osd.task;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.message.Message;

/** The connection on which a request came. Two links are equal if they are the same connection. */
public interface ClientLink {
  /** The client, as authenticated. */
  EntityId id();

  EntityAddress address();

  boolean isOpen();

  /** Sends a message and takes it over; a closed link drops it. */
  void send(Message message);
}
