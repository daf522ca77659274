package io.lazuli.monitor.consensus;

/** No leader could be reached, or this monitor stopped leading. A change may still take effect. */
public final class NoQuorumException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NoQuorumException(String message) {
    super(message);
  }

  NoQuorumException(String message, Throwable cause) {
    super(message + ": " + cause, cause);
  }
}
