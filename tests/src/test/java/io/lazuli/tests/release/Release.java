package io.lazuli.tests.release;

import io.lazuli.tests.harness.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What one release left for later ones to be checked against. {@link RecordRelease} writes it. */
record Release(String version) {
  private static final Path ALL = Checkout.path("tests/releases");

  static List<Release> recorded() throws IOException {
    try (Stream<Path> folders = Files.list(ALL)) {
      return folders.sorted().map(folder -> new Release(folder.getFileName().toString())).toList();
    }
  }

  /** The one that this checkout builds. */
  static Release current() {
    return new Release(Checkout.lazuli("--version").ok().out().strip().replace("lazuli ", ""));
  }

  Path folder() {
    return ALL.resolve(version);
  }

  Path cluster() {
    return folder().resolve("cluster.tar.gz");
  }

  /** What was written to that cluster. */
  Path contents() {
    return folder().resolve("contents.jsonl");
  }

  Path api() {
    return folder().resolve("api.jar");
  }

  Path commands() {
    return folder().resolve("commands.txt");
  }
}
