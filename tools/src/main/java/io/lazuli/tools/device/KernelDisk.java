package io.lazuli.tools.device;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A disk or partition as the kernel lists it. */
record KernelDisk(String name) {
  private static final Path ALL = Path.of("/sys/class/block");
  private static final int SECTOR_BYTES = 512;

  /** Those that have a medium, by name. */
  static List<KernelDisk> all() throws IOException {
    return names(ALL).map(KernelDisk::new).filter(disk -> disk.sizeBytes() > 0).toList();
  }

  /** Empty for a regular file. */
  static Optional<KernelDisk> at(Path path) throws IOException {
    KernelDisk disk = new KernelDisk(String.valueOf(path.toRealPath().getFileName()));
    return Files.isRegularFile(path) || !Files.exists(ALL.resolve(disk.name))
        ? Optional.empty()
        : Optional.of(disk);
  }

  /** Not even --force overrides this: the kernel would go on using what was overwritten. */
  static void requireUnclaimed(Path path) throws IOException {
    Optional<KernelDisk> disk = at(path);
    Optional<String> claim = disk.isPresent() ? disk.get().claim() : Optional.empty();
    if (claim.isPresent()) {
      throw new IOException(path + " is " + claim.get() + "; undo that first, or take another");
    }
  }

  Path path() {
    return Path.of("/dev", name);
  }

  long sizeBytes() {
    try {
      return Long.parseLong(attribute("size")) * SECTOR_BYTES;
    } catch (IOException unplugged) {
      return 0;
    }
  }

  /** How the system uses the disk, in words that follow "is". */
  Optional<String> claim() throws IOException {
    String number = attribute("dev");
    for (String mount : Files.readAllLines(Path.of("/proc/self/mountinfo"))) {
      String[] fields = mount.split(" ", -1);
      if (fields[2].equals(number) || mount.contains(" " + path() + " ")) {
        return Optional.of("mounted on " + fields[4].replace("\\040", " "));
      }
    }
    Path own = ALL.resolve(name);
    if (names(own).anyMatch(child -> Files.exists(own.resolve(child).resolve("partition")))) {
      return Optional.of("partitioned");
    }
    return names(own.resolve("holders")).findFirst().map(holder -> "part of " + holder);
  }

  private String attribute(String file) throws IOException {
    return Files.readString(ALL.resolve(name).resolve(file)).strip();
  }

  private static Stream<String> names(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.map(entry -> String.valueOf(entry.getFileName())).sorted().toList().stream();
    }
  }
}
