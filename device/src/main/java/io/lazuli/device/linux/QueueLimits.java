package io.lazuli.device.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What sysfs says about a block device's request queue. A regular file has no such attributes. */
public final class QueueLimits {
  private final Path folder;

  private QueueLimits(Path folder) {
    this.folder = folder;
  }

  public static QueueLimits of(Path device) throws IOException {
    long id = (long) Files.getAttribute(device, "unix:rdev");
    long major = ((id >>> 8) & 0xfff) | ((id >>> 32) & 0xfffff000L);
    long minor = (id & 0xff) | ((id >>> 12) & 0xffffff00L);
    Path node = Path.of("/sys/dev/block", major + ":" + minor);
    boolean isPartition = Files.exists(node.resolve("partition"));
    return new QueueLimits(node.resolve(isPartition ? "../queue" : "queue"));
  }

  /** Returns the attribute, or an empty string if the kernel does not have it. */
  public String text(String attribute) throws IOException {
    Path file = folder.resolve(attribute);
    return Files.exists(file) ? Files.readString(file).strip() : "";
  }

  /** Returns the attribute, or 0 if the kernel does not have it. */
  public long number(String attribute) throws IOException {
    String text = text(attribute);
    return text.isEmpty() ? 0 : Long.parseLong(text);
  }
}
