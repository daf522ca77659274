package io.lazuli.tools.client;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A bar on standard error, drawn only on a terminal and only for work that takes a while. */
public final class Progress implements AutoCloseable {
  private static final long MIB = 1 << 20;
  private static final long SHOWN_FROM_BYTES = 16 * MIB;
  private static final int WIDTH = 79;

  private final String task;
  private final boolean visible;
  private @Nullable ProgressBar bar;

  public Progress(String task, boolean wanted) {
    this.task = task;
    this.visible = wanted && standardErrorIsTerminal();
  }

  public synchronized void update(long doneBytes, long totalBytes) {
    if (!visible || totalBytes < SHOWN_FROM_BYTES) {
      return;
    }
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(totalBytes)
              .setUnit(" MiB", MIB)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
              .build();
    }
    bar.stepTo(doneBytes);
  }

  @Override
  public synchronized void close() {
    if (bar != null) {
      bar.close();
    }
  }

  /** {@code System.console()} will not do: it asks about standard input and output. */
  private static boolean standardErrorIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return false;
    }
  }
}
