package io.lazuli.rados.internal.dispatch;

/**
 * Something that a request leaves behind in an OSD, such as a watch, and that the OSD forgets with
 * the connection or when the PG's members change.
 */
public interface Tether {
  /** The OSD may have forgotten it. Called once for each request that succeeded; must not block. */
  void broken();
}
