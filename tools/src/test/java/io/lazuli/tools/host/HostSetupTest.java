package io.lazuli.tools.host;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostSetupTest {
  @Test
  void aUsersOwnRunFolderIsNotTakenForAVacantOne(@TempDir Path root) throws IOException {
    HostFolder folder = HostFolder.at(root);
    HostSetup setup = new HostSetup(folder);
    folder.lock().close();
    assertThatCode(setup::requireVacant).doesNotThrowAnyException();

    Files.writeString(folder.runFolder().resolve("results.csv"), "the only copy");

    assertThatThrownBy(setup::requireVacant).hasMessageContaining("is not empty");
  }
}
