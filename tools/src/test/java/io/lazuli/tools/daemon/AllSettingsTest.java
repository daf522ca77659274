package io.lazuli.tools.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.config.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class AllSettingsTest {
  /** Run with -Dlazuli.updateDocs=true to write the tables anew. */
  @Test
  void theManualEndsWithEverySettingAsDefined() throws IOException {
    Path manual = Path.of(System.getProperty("lazuli.checkout"), "docs", "configuration.md");
    String tables =
        AllSettings.byPart().entrySet().stream()
            .map(part -> "## " + part.getKey() + "\n\n" + Setting.markdownTable(part.getValue()))
            .collect(Collectors.joining("\n"));
    if (Boolean.getBoolean("lazuli.updateDocs")) {
      String text = Files.readString(manual);
      Files.writeString(
          manual,
          text.substring(0, text.indexOf(tables.lines().findFirst().orElseThrow())) + tables);
    }

    assertThat(Files.readString(manual)).endsWith(tables);
  }

  @Test
  void noTwoSettingsShareAName() {
    assertThat(AllSettings.list()).extracting(Setting::name).doesNotHaveDuplicates();
  }
}
