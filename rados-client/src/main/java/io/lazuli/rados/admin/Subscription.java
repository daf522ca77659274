package io.lazuli.rados.admin;

/** A flow of events, which ends when it is closed. */
public interface Subscription extends AutoCloseable {
  /** Ends the flow. */
  @Override
  void close();
}
