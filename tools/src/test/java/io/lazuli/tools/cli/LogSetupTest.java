package io.lazuli.tools.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class LogSetupTest {
  @Test
  void aFullLogIsRotatedAndNoMessageForgesALine(@TempDir Path scratch) throws IOException {
    Path folder = Files.createDirectory(scratch.resolve("100% (logs)"));
    Path log = folder.resolve("osd.0.log");
    try (RandomAccessFile full = new RandomAccessFile(log.toFile(), "rw")) {
      full.setLength(33 << 20);
    }
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    List<Appender<ILoggingEvent>> before = new ArrayList<>();
    root.iteratorForAppenders().forEachRemaining(before::add);
    before.forEach(root::detachAppender);
    try {
      LogSetup.toFile(log);
      root.error("one\nline");
    } finally {
      root.detachAndStopAllAppenders();
      before.forEach(root::addAppender);
    }

    assertThat(folder.resolve("osd.0.log.1")).isNotEmptyFile();
    assertThat(Files.readAllLines(log)).singleElement().asString().endsWith("one?line");
  }
}
