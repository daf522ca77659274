package io.lazuli.protocol.testing;

import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Keeps whatever happens on connections that carry {@link Parcel}s. */
public class Inbox implements Dispatcher {
  public final BlockingQueue<Connection> opened = new LinkedBlockingQueue<>();
  public final BlockingQueue<Parcel> parcels = new LinkedBlockingQueue<>();
  public final BlockingQueue<Connection> writable = new LinkedBlockingQueue<>();
  public final BlockingQueue<CloseReason> closed = new LinkedBlockingQueue<>();

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(Parcel.TYPE);
  }

  @Override
  public void opened(Connection connection) {
    opened.add(connection);
  }

  @Override
  public void received(Connection connection, Message message) {
    parcels.add((Parcel) message);
  }

  @Override
  public void writable(Connection connection) {
    writable.add(connection);
  }

  @Override
  public void closed(Connection connection, CloseReason reason) {
    closed.add(reason);
  }
}
