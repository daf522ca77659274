package io.lazuli.tests.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Folders for devices and other throw-away files. */
public final class Scratch {
  private static final Path MEMORY = Path.of("/dev/shm");
  private static final long ROOM_BYTES = 6L << 30;

  private Scratch() {}

  public static Path onDisk() {
    return under(Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** In memory, which spares the disk; on disk where tmpfs is small or lacks O_DIRECT. */
  public static Path inMemory() {
    if (MEMORY.toFile().getUsableSpace() < ROOM_BYTES) {
      return onDisk();
    }
    Path folder = under(MEMORY);
    Path probe = folder.resolve("probe");
    Outcome direct =
        Command.of("dd", "if=/dev/zero", "of=" + probe, "bs=4096", "count=1", "oflag=direct").run();
    if (direct.exitCode() != 0) {
      delete(folder);
      return onDisk();
    }
    delete(probe);
    return folder;
  }

  public static void delete(Path tree) {
    try (Stream<Path> paths = Files.walk(tree)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path under(Path parent) {
    try {
      return Files.createTempDirectory(parent, "lazuli");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
