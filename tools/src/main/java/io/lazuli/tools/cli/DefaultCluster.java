package io.lazuli.tools.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The cluster that commands mean when they name none. */
public final class DefaultCluster {
  private static final Path SYSTEM_CONF = Path.of("/etc/ceph/ceph.conf");

  /** The home of the package's system user, where the systemd units look. */
  private static final String PACKAGE_HOME = "/var/lib/lazuli";

  private DefaultCluster() {}

  /** Where {@code lazuli up} keeps its cluster when given no folder. */
  public static Path folder() {
    String dataHome = System.getenv("XDG_DATA_HOME");
    // The XDG specification has relative paths ignored.
    if (dataHome != null && dataHome.startsWith("/")) {
      return Path.of(dataHome, "lazuli", "cluster");
    }
    if (PACKAGE_HOME.equals(System.getProperty("user.home"))) {
      return Path.of(PACKAGE_HOME, "cluster");
    }
    String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    return Path.of(home, ".local", "share", "lazuli", "cluster");
  }

  /** The first of: {@code -c}, {@code CEPH_CONF}, the system's file, the default cluster's. */
  public static Path conf(@Nullable Path given) {
    if (given != null) {
      return given;
    }
    String named = System.getenv("CEPH_CONF");
    if (named != null && !named.isEmpty()) {
      return Path.of(named);
    }
    return Files.exists(SYSTEM_CONF) ? SYSTEM_CONF : folder().resolve("ceph.conf");
  }
}
