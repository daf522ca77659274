package io.lazuli.rados.watch;

import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.RadosException;

/**
 * Hears of a watched object. The calls for one watch come one at a time, in order, on a thread that
 * may block and may wait for other requests.
 */
@FunctionalInterface
public interface WatchListener {
  /** Returns the acknowledgement that the sender waits for. Throwing sends an empty one. */
  Bytes onNotify(Notification notification);

  /**
   * The OSD dropped the watch, so notifications may be missed from now on. The client keeps trying
   * to restore it, unless the object is gone or the client is fenced.
   */
  default void onLost(RadosException cause) {}

  /** The watch works again. This is the time to reread whatever notifications keep fresh. */
  default void onRestored() {}
}
