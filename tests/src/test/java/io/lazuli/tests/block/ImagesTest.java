package io.lazuli.tests.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImagesTest extends ImagesContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }

  @Override
  int steps() {
    return 100;
  }

  @Test
  void theCommandAgreesWithTheStockOne(@TempDir Path folder) throws IOException {
    byte[] bytes = new byte[(9 << 20) + 512];
    new Random(1).nextBytes(bytes);
    Arrays.fill(bytes, 3 << 20, 8 << 20, (byte) 0);
    Path file = Files.write(folder.resolve("in"), bytes);
    ours("import", "-", "cli").input(bytes).ok();
    ours("snap", "create", "cli@s").ok();
    ours("clone", "cli@s", "cli-clone", "--object-size", "1M").ok();
    ours("cp", "cli-clone", "cli-copy").ok();
    ours("rename", "cli-copy", "cli-é").ok();
    ours("export", "cli-é", folder.resolve("out")).ok();

    assertThat(folder.resolve("out")).hasSameBinaryContentAs(file);
    for (List<String> words :
        List.of(List.of("ls", "-l"), List.of("snap", "ls", "cli"), List.of("du", "cli"))) {
      assertThat(ours(words.toArray()).with("--format", "json").ok().json())
          .isEqualTo(stock(words.toArray()).with("--format", "json").ok().json());
    }
    ours("resize", "cli", "--size", 1).run().assertRefused("--allow-shrink");
    assertThat(ours("rm", "cli").run().assertRefused("snapshots").exitCode()).isEqualTo(39);
    assertThat(ours("info", "none").run().assertRefused("does not exist").exitCode()).isEqualTo(2);
  }
}
