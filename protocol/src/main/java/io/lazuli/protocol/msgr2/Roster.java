package io.lazuli.protocol.msgr2;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A messenger's connections, with the limits on their number. Thread-safe. */
final class Roster {
  private final Limits limits;
  private final Set<Msgr2Connection> all = new HashSet<>();
  private final Set<Msgr2Connection> strangers = new LinkedHashSet<>();
  private boolean closed;

  Roster(Limits limits) {
    this.limits = limits;
  }

  /** False once the messenger is closed. */
  synchronized boolean addDialled(Msgr2Connection connection) {
    return !closed && all.add(connection);
  }

  /**
   * False if there is no room. The oldest stranger gives way, so that idle sockets cannot keep out
   * a peer that authenticates promptly.
   */
  synchronized boolean addAccepted(Msgr2Connection connection) {
    boolean isFull = all.size() >= limits.connections();
    if (closed || (isFull && strangers.isEmpty())) {
      return false;
    }
    if (isFull || strangers.size() >= limits.handshakes()) {
      Msgr2Connection oldest = strangers.iterator().next();
      remove(oldest);
      oldest.close();
    }
    strangers.add(connection);
    return all.add(connection);
  }

  synchronized void authenticated(Msgr2Connection connection) {
    strangers.remove(connection);
  }

  synchronized void remove(Msgr2Connection connection) {
    strangers.remove(connection);
    all.remove(connection);
  }

  synchronized void closeAll() {
    closed = true;
    List.copyOf(all).forEach(Msgr2Connection::close);
  }
}
