package io.lazuli.osd.peer;

import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.log.Fields;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * One copy's links to the others, for one interval.
 *
 * <p>Between members an ordered message arrives exactly once: it is numbered, and kept until the
 * other side has counted it. A restart of either side ends the interval, so the numbers need no
 * storage. Nothing is sent again on a time-out alone, which would feed congestion. A quiet link
 * sends a probe; connections keep order, so a probe that finds a gap proves a loss.
 */
public final class Channels {
  private static final long PROBE_AFTER_NANOS = Duration.ofSeconds(1).toNanos();

  /** Puts messages on the network. */
  public interface Wire {
    /** Wraps a body and sends it, taking over one reference to its payload. */
    void transmit(Member to, long sequence, long received, Body body);
  }

  /** Asks whether all {@code sent} messages have arrived. */
  record Probe(long round, long sent) implements Body {
    @Override
    public Kind kind() {
      return Kind.PROBE;
    }

    @Override
    public void encode(Encoder out) {
      out.varint(round).varint(sent);
    }
  }

  record Receipt(long round, boolean gap) implements Body {
    @Override
    public Kind kind() {
      return Kind.RECEIPT;
    }

    @Override
    public void encode(Encoder out) {
      Fields.put(out.varint(round), gap);
    }
  }

  private static final class Link {
    final Member peer;
    final ArrayDeque<Body> unconfirmed = new ArrayDeque<>(4);
    long confirmed;
    long received;

    /** Counts the resends, so that several probes of one gap cause only one. */
    long round;

    /** Whether anything was confirmed, or began to wait, since the last tick. */
    boolean moved;

    long quietSinceNanos;
    boolean suspect;

    Link(Member peer) {
      this.peer = peer;
    }

    long sent() {
      return confirmed + unconfirmed.size();
    }
  }

  private final Wire wire;
  private final List<Link> links = new ArrayList<>(2);

  public Channels(Wire wire) {
    this.wire = wire;
  }

  /** Sends a body to a member after all earlier ordered ones, and takes it over. */
  public void send(Member to, Body body) {
    Link link = link(to);
    link.moved |= link.unconfirmed.isEmpty();
    link.unconfirmed.add(body);
    body.payload().retain();
    wire.transmit(to, link.sent(), link.received, body);
  }

  /** Sends a body that may be lost, to any copy, and takes it over. */
  public void sendOnce(Member to, Body body) {
    wire.transmit(to, 0, link(to).received, body);
  }

  /** Does the link's part with a message, and tells whether its body is to be acted on. */
  public boolean accept(PeerMessage message) {
    Link link = link(message.from());
    while (link.confirmed < message.received() && !link.unconfirmed.isEmpty()) {
      link.unconfirmed.remove().payload().release();
      link.confirmed++;
      link.moved = true;
    }
    if (message.body() instanceof Probe probe) {
      sendOnce(link.peer, new Receipt(probe.round, probe.sent > link.received));
      return false;
    }
    if (message.body() instanceof Receipt receipt) {
      if (receipt.gap && receipt.round == link.round) {
        resend(link);
      }
      return false;
    }
    if (message.sequence() == link.received + 1) {
      link.received++;
      return true;
    }
    return message.sequence() == 0;
  }

  /** A connection to this OSD was lost, so the next tick probes without waiting. */
  public void suspect(int osd) {
    for (Link link : links) {
      link.suspect |= link.peer.osd() == osd;
    }
  }

  public void tick(long nowNanos) {
    for (Link link : links) {
      if (link.moved) {
        link.quietSinceNanos = nowNanos;
      }
      boolean overdue = link.suspect || nowNanos - link.quietSinceNanos >= PROBE_AFTER_NANOS;
      if (overdue && !link.unconfirmed.isEmpty()) {
        link.quietSinceNanos = nowNanos;
        sendOnce(link.peer, new Probe(link.round, link.sent()));
      }
      link.moved = false;
      link.suspect = false;
    }
  }

  /** Gives up what is unconfirmed. */
  public void close() {
    links.forEach(link -> link.unconfirmed.forEach(body -> body.payload().release()));
    links.clear();
  }

  private void resend(Link link) {
    link.round++;
    link.moved = true;
    long sequence = link.confirmed;
    for (Body body : link.unconfirmed) {
      body.payload().retain();
      wire.transmit(link.peer, ++sequence, link.received, body);
    }
  }

  private Link link(Member peer) {
    for (Link link : links) {
      if (link.peer.equals(peer)) {
        return link;
      }
    }
    Link link = new Link(peer);
    links.add(link);
    return link;
  }
}
