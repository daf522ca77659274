package io.lazuli.osd.links;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.netty.util.collection.IntObjectHashMap;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread's connections to other OSDs, dialled when first needed. Messages to a peer arrive in
 * order, but any may be lost: when the peer is down, or its connection breaks.
 */
public final class PeerLinks {
  private static final Logger LOG = LoggerFactory.getLogger(PeerLinks.class);

  /** How long sending gives up after a connection could not be made. */
  public static final Duration REDIAL_DELAY = Duration.ofMillis(50);

  /** Makes a connection, as {@link io.lazuli.protocol.messenger.Messenger#connect} does. */
  public interface Dialer extends BiFunction<EntityAddress, Dispatcher, Connection> {}

  /** Called on the owner's thread. */
  public interface Listener {
    default void dialled(int osd) {}

    /** Takes over a message that came back on a link. */
    void received(int osd, Message message);

    /** The link to the run of a peer that came up in {@code upFrom} broke, or could not be made. */
    void lost(int osd, Epoch upFrom, CloseReason reason);
  }

  private final Dialer dialer;
  private final MessageTypes replies;
  private final Executor owner;
  private final LongSupplier nanoTime;
  private final Listener listener;
  private final IntObjectHashMap<Link> links = new IntObjectHashMap<>();
  private OsdMap map;

  /**
   * Starts with no connections.
   *
   * @param replies the messages that peers may send back
   * @param owner the one thread that uses this object
   */
  public PeerLinks(
      Dialer dialer,
      MessageTypes replies,
      Executor owner,
      LongSupplier nanoTime,
      Listener listener,
      OsdMap map) {
    this.dialer = dialer;
    this.replies = replies;
    this.owner = owner;
    this.nanoTime = nanoTime;
    this.listener = listener;
    this.map = map;
  }

  /** Closes the links to peers that have gone down or restarted, with what they had queued. */
  public void onMap(OsdMap newer) {
    map = newer;
    for (Link link : links.values().toArray(new Link[0])) {
      if (!newer.osd(link.peer.id()).filter(link::reaches).isPresent()) {
        links.remove(link.peer.id());
        link.connection.close();
      }
    }
  }

  /** Takes the message over. */
  public void send(int osd, Message message) {
    Link link = linkTo(osd);
    if (link == null) {
      message.release();
    } else {
      link.connection.send(message);
    }
  }

  private @Nullable Link linkTo(int osd) {
    Link link = links.get(osd);
    if (link != null && !link.mayRedial()) {
      return link;
    }
    OsdInfo peer = map.osd(osd).filter(OsdInfo::isUp).orElse(null);
    if (peer == null) {
      return null;
    }
    link = new Link(peer);
    links.put(osd, link);
    listener.dialled(osd);
    return link;
  }

  private final class Link implements Dispatcher {
    final OsdInfo peer;
    final Connection connection;
    private final long dialledNanos = nanoTime.getAsLong();
    private boolean ended;

    Link(OsdInfo peer) {
      this.peer = peer;
      connection = dialer.apply(peer.address(), this);
    }

    boolean reaches(OsdInfo now) {
      return now.isUp() && now.upFrom().equals(peer.upFrom());
    }

    boolean mayRedial() {
      return ended && nanoTime.getAsLong() - dialledNanos >= REDIAL_DELAY.toNanos();
    }

    @Override
    public MessageTypes messageTypes(Peer unused) {
      return replies;
    }

    @Override
    public void received(Connection from, Message message) {
      owner.execute(() -> listener.received(peer.id(), message));
    }

    @Override
    public void closed(Connection from, CloseReason reason) {
      owner.execute(
          () -> {
            ended = true;
            if (reason.kind() == CloseReason.Kind.DENIED) {
              LOG.warn("osd.{} at {} denied the connection: {}", peer.id(), peer.address(), reason);
            }
            if (reason.kind() != CloseReason.Kind.LOCAL) {
              listener.lost(peer.id(), peer.upFrom(), reason);
            }
          });
    }
  }
}
