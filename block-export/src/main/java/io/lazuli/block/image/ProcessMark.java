package io.lazuli.block.image;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Names the process that holds a lock. Its successor on the same host can then see that it is dead,
 * and need not wait half a minute for its watch to lapse.
 */
final class ProcessMark {
  private static final String HOST = host();

  private ProcessMark() {}

  static String current() {
    return HOST.isEmpty() ? "" : HOST + ProcessHandle.current().pid();
  }

  static boolean isKnownDead(String mark) {
    if (HOST.isEmpty() || !mark.startsWith(HOST)) {
      return false;
    }
    String pid = mark.substring(HOST.length());
    return pid.matches("[0-9]{1,9}") && Files.notExists(Path.of("/proc", pid));
  }

  /** A process id means the same only within one boot and namespace, and one user's sight. */
  private static String host() {
    try {
      return "lazuli boot:"
          + Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip()
          + " "
          + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
          + " uid:"
          + Files.getAttribute(Path.of("/proc/self"), "unix:uid")
          + " process:";
    } catch (IOException | UnsupportedOperationException e) {
      return "";
    }
  }
}
