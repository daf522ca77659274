package io.lazuli.tests.harness;

import java.nio.file.Path;

/** A real block device on a sparse file of its own. Needs root. */
public record LoopDevice(Path path, Path folder) implements AutoCloseable {
  public static LoopDevice ofSize(String size) {
    Path folder = Scratch.inMemory();
    Command.of("truncate", "-s", size, folder.resolve("medium")).ok();
    return attach(folder);
  }

  private static LoopDevice attach(Path folder) {
    String device =
        Command.of("losetup", "--find", "--show", "--partscan", folder.resolve("medium"))
            .ok()
            .out();
    return new LoopDevice(Path.of(device.strip()), folder);
  }

  /** The same medium under another name, as after a boot. This one is then spent. */
  public LoopDevice renamed() {
    LoopDevice other = attach(folder);
    Command.of("losetup", "--detach", path).ok();
    return other;
  }

  @Override
  public void close() {
    Command.of("losetup", "--detach", path).ok();
    Scratch.delete(folder);
  }
}
