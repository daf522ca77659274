package io.lazuli.protocol.monclient;

import io.lazuli.protocol.cephx.Wallet;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** One request to one particular monitor, on a connection that ends with it. */
final class DirectCall<R extends Message> implements Dispatcher {
  private final CompletableFuture<R> reply = new CompletableFuture<>();
  private final MonMap.Member monitor;
  private final MessageType<R> replyType;
  private final Class<R> replyClass;

  DirectCall(MonMap.Member monitor, MessageType<R> replyType, Class<R> replyClass) {
    this.monitor = monitor;
    this.replyType = replyType;
    this.replyClass = replyClass;
  }

  CompletableFuture<R> send(
      Messenger messenger, Wallet wallet, Message request, Duration silenceTimeout) {
    Connection connection =
        messenger.connect(EntityType.MON, monitor.address(), wallet.newLogin(), this);
    connection.keepAlive(silenceTimeout);
    connection.send(request);
    return reply.whenComplete((answer, failure) -> connection.close());
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(replyType);
  }

  @Override
  public void received(Connection connection, Message message) {
    reply.complete(replyClass.cast(message));
  }

  @Override
  public void closed(Connection connection, CloseReason reason) {
    Errno errno =
        switch (reason.kind()) {
          case DENIED -> Errno.EACCES;
          case REFUSED -> Errno.ECONNREFUSED;
          case TIMED_OUT -> Errno.ETIMEDOUT;
          case LOCAL, PROTOCOL_ERROR, RESET -> Errno.ECONNRESET;
        };
    reply.completeExceptionally(
        new ErrnoException(
            errno,
            "mon." + monitor.name() + " at " + monitor.address().socketText() + ": " + reason));
  }
}
