package io.lazuli.rados.watch;

/** A registration on an object. It follows the object through failures until it is closed. */
public interface Watch extends AutoCloseable {
  /** What tells this watch from the client's others, in {@link Watcher} and {@link WatcherId}. */
  long cookie();

  /** Ends the watch, and waits a few seconds at most for the OSD to confirm that. */
  @Override
  void close();
}
