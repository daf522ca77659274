package io.lazuli.tools.cli;

import ch.qos.logback.core.rolling.RollingPolicyBase;
import ch.qos.logback.core.rolling.RolloverFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * Renames a full log to {@code .1}, that to {@code .2}, and so on. Logback's own policy reads the
 * path as a pattern, in which {@code %} cannot be escaped. Nothing is compressed, since the thread
 * that logs may be one that serves clients.
 */
final class NumberedLogs extends RollingPolicyBase {
  private static final int KEPT_FILES = 7;

  private final Path file;

  NumberedLogs(Path file) {
    this.file = file;
  }

  @Override
  public void rollover() {
    try {
      for (int age = KEPT_FILES - 1; age >= 0; age--) {
        if (Files.exists(aged(age))) {
          Files.move(aged(age), aged(age + 1), StandardCopyOption.REPLACE_EXISTING);
        }
      }
    } catch (IOException e) {
      throw new RolloverFailure("cannot rotate " + file, e);
    }
  }

  @Override
  public String getActiveFileName() {
    return file.toString();
  }

  private Path aged(int age) {
    return age == 0 ? file : Path.of(file + "." + age);
  }
}
