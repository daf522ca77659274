package io.lazuli.protocol.messenger;

/** Why a connection ended; {@code detail} is a phrase for a log or an error. */
public record CloseReason(Kind kind, String detail) {
  /** What the owner of a connection may conclude. */
  public enum Kind {
    /** We closed it. */
    LOCAL,
    /** The process dialled is gone: nothing listens there, or another process does. */
    REFUSED,
    /** Either side refused the other's credentials. */
    DENIED,
    /** The peer was silent for too long. */
    TIMED_OUT,
    /** The peer sent something malformed or oversized. */
    PROTOCOL_ERROR,
    /** The peer closed it, or the network failed. */
    RESET
  }

  @Override
  public String toString() {
    return detail;
  }
}
