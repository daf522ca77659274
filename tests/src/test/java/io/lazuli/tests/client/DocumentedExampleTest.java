package io.lazuli.tests.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocumentedExampleTest {
  @Test
  void theExampleCompilesAndPrintsWhatThePageShows(@TempDir Path folder) throws IOException {
    String page = Files.readString(Checkout.path("docs/java-client.md"));
    Path source = Files.writeString(folder.resolve("Example.java"), block(page, "java"));
    Path conf = TestCluster.sharedLazuli().conf();
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");

    String output =
        Command.of(java, "-cp", Checkout.path("tools/target/lazuli/lib") + "/*", source, conf)
            .ok()
            .out();

    assertThat(output).isEqualTo(block(page, "text"));
  }

  private static String block(String page, String language) {
    int start = page.indexOf('\n', page.indexOf("```" + language)) + 1;
    return page.substring(start, page.indexOf("```", start));
  }
}
