package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.netty.buffer.ByteBuf;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a connection's frames into messages for its dispatcher. Its I/O thread's. */
final class Delivery {
  private static final Logger LOG = LoggerFactory.getLogger(Delivery.class);

  private final Connection connection;
  private final Dispatcher dispatcher;
  private MessageTypes types = MessageTypes.of();
  private boolean isInBatch;

  Delivery(Connection connection, Dispatcher dispatcher) {
    this.connection = connection;
    this.dispatcher = dispatcher;
  }

  void admit(Peer peer) {
    types = dispatcher.messageTypes(peer);
  }

  void deliver(ByteBuf encodedHeader, ByteBuf front, ByteBuf data) {
    MessageHeader header = MessageHeader.decode(new Decoder(encodedHeader, "message header"));
    MessageType<?> type = types.find(header.type());
    if (type == null) {
      LOG.debug("{}: dropping a message of type {}", connection, header.type());
      return;
    }
    if (header.oldestReader() > type.version()) {
      throw new DecodeException(
          type + ": version " + header.version() + " is too new; upgrade Lazuli");
    }
    isInBatch = true;
    dispatcher.received(connection, type.decode(header.version(), header.tid(), front, data));
  }

  void endBatch() {
    if (isInBatch) {
      isInBatch = false;
      dispatcher.endOfBatch(connection);
    }
  }
}
