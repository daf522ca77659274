package io.lazuli.device.memory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * This process's memory as Linux reports it. The JVM's own figure for the limit will not do: it
 * misses the limits of a cgroup's ancestors, such as a systemd slice, and {@code memory.high}.
 *
 * @param root the folder that has {@code proc} and {@code sys}
 */
public record ProcessMemory(Path root) {
  public static final ProcessMemory SELF = new ProcessMemory(Path.of("/"));

  /** Returns what the process holds resident, or 0 if Linux does not say. */
  public long residentBytes() {
    return kibibytes("proc/self/status", "VmRSS:", 0);
  }

  /** Returns the least of the machine's memory and the limits of the cgroups around the process. */
  public long limitBytes() {
    long limit = kibibytes("proc/meminfo", "MemTotal:", Long.MAX_VALUE);
    for (String membership : lines(root.resolve("proc/self/cgroup"))) {
      String[] fields = membership.split(":", 3);
      if (fields.length < 3) {
        continue;
      }
      if (fields[1].isEmpty()) {
        limit = Math.min(limit, least("sys/fs/cgroup", fields[2], "memory.max"));
        limit = Math.min(limit, least("sys/fs/cgroup", fields[2], "memory.high"));
      } else if (List.of(fields[1].split(",", -1)).contains("memory")) {
        limit = Math.min(limit, least("sys/fs/cgroup/memory", fields[2], "memory.limit_in_bytes"));
      }
    }
    return limit;
  }

  /** A container may have its own cgroup mounted as the top one, which this reaches too. */
  private long least(String mountPoint, String group, String file) {
    Path top = root.resolve(mountPoint);
    long least = Long.MAX_VALUE;
    for (Path folder = Path.of(top + group).normalize();
        folder != null && folder.startsWith(top);
        folder = folder.getParent()) {
      for (String line : lines(folder.resolve(file))) {
        least = Math.min(least, number(line, Long.MAX_VALUE));
      }
    }
    return least;
  }

  private long kibibytes(String file, String label, long otherwise) {
    for (String line : lines(root.resolve(file))) {
      if (line.startsWith(label) && line.endsWith("kB")) {
        long value = number(line.substring(label.length(), line.length() - 2), -1);
        return value < 0 ? otherwise : value << 10;
      }
    }
    return otherwise;
  }

  private static long number(String text, long otherwise) {
    try {
      return Long.parseLong(text.strip());
    } catch (NumberFormatException suchAsMax) {
      return otherwise;
    }
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file);
    } catch (IOException notOffered) {
      return List.of();
    }
  }
}
