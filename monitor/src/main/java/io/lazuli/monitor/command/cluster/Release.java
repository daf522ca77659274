package io.lazuli.monitor.command.cluster;

import java.util.Objects;

/** What this software calls itself. */
final class Release {
  /** The Ceph release whose protocol it speaks. */
  static final String CEPH_NAME = "pacific";

  static final int CEPH_NUMBER = 16;

  static final String VERSION =
      "lazuli version "
          + Objects.requireNonNullElse(
              Release.class.getPackage().getImplementationVersion(), "development")
          + " "
          + CEPH_NAME;

  private Release() {}
}
