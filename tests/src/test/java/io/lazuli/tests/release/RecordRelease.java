package io.lazuli.tests.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Run by name when a release is made; docs/contributing.md has the command. */
class RecordRelease {
  private final Release release = Release.current();

  @Test
  void interfaces() throws IOException {
    assertThat(release.api()).as("a release is recorded once").doesNotExist();
    Files.createDirectories(release.folder());
    Files.write(release.commands(), CommandList.ofToday());
    PublicApi.write(release.api());
  }

  /** A stop between the writes and a kill after them leave both tables and logs to be read. */
  @Test
  void stores() throws IOException {
    assertThat(release.cluster()).as("a release is recorded once").doesNotExist();
    Files.createDirectories(release.folder());
    try (StoredCluster cluster = new StoredCluster()) {
      cluster.create();
      String facts = cluster.contents("write", "before").ok().out();
      cluster.down();
      cluster.up();
      facts += cluster.contents("write", "after").ok().out();
      cluster.kill(List.of("mon.a", "client.s3"));
      cluster.kill(StoredCluster.OSDS);
      Files.writeString(release.contents(), facts);
      cluster.pack(release.cluster());
    }
  }
}
