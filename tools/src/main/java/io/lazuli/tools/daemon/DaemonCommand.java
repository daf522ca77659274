package io.lazuli.tools.daemon;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.tools.cli.DefaultCluster;
import io.lazuli.tools.cli.ErrorLine;
import io.lazuli.tools.cli.LogSetup;
import io.lazuli.tools.metrics.MetricsServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/**
 * The life of a daemon's process: settings, log, metrics, pid file, and an orderly end on SIGTERM.
 */
public abstract class DaemonCommand implements Callable<Integer> {
  public static final Setting<String> LOG_FILE =
      Setting.text(
          "log_file", "", "A daemon's log, rotated at 32 MiB; without it, standard error.");
  public static final Setting<String> PID_FILE =
      Setting.text(
          "pid_file",
          "",
          "Where a daemon writes its process id; once it serves, also to this path with `.ready` added.");
  public static final String READY_SUFFIX = ".ready";
  public static final List<Setting<?>> SETTINGS =
      List.of(LOG_FILE, PID_FILE, MetricsServer.ADDRESS);

  /**
   * A started daemon.
   *
   * @param ready completes when it serves
   * @param ended completes when it has stopped, exceptionally if it could not go on
   */
  public record Running(
      AutoCloseable daemon,
      CompletableFuture<?> ready,
      CompletableFuture<?> ended,
      MetricsServer.Source metrics) {}

  @Option(
      names = {"-c", "--conf"},
      paramLabel = "FILE",
      description = "The cluster's ceph.conf.")
  private @Nullable Path conf;

  @Option(
      names = {"-i", "--id"},
      paramLabel = "ID",
      required = true,
      description = "Which daemon to be: 0 for osd.0, a for mon.a, s3 for client.s3.")
  private String id = "";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final EntityType type;

  protected DaemonCommand(EntityType type) {
    this.type = type;
  }

  protected abstract Running start(Config config) throws IOException;

  protected final Path confFile() {
    return DefaultCluster.conf(conf);
  }

  @Override
  public final Integer call() throws IOException {
    Config config = Config.read(confFile(), new EntityName(type, id));
    Logger log = LoggerFactory.getLogger(DaemonCommand.class);
    if (!config.get(LOG_FILE).isEmpty()) {
      LogSetup.toFile(Path.of(config.get(LOG_FILE)));
    }
    config.check(AllSettings.list()).forEach(warning -> log.warn("{}", warning));
    try {
      // A mistyped address is refused before anything has started.
      config.get(MetricsServer.ADDRESS);
      Running running = start(config);
      Thread onSignal = new Thread(() -> stop(running, log), "shutdown");
      Runtime.getRuntime().addShutdownHook(onSignal);
      MetricsServer.start(config, running.metrics());
      if (!config.get(PID_FILE).isEmpty()) {
        writePid(config.get(PID_FILE), log);
        var unused =
            running.ready().thenRun(() -> writePid(config.get(PID_FILE) + READY_SUFFIX, log));
      }
      awaitEnd(running, onSignal);
      return 0;
    } catch (IOException | RuntimeException e) {
      log.error("{} stops: {}", config.name(), ErrorLine.describe(e), e);
      throw e;
    }
  }

  /** A full or read-only root file system is no reason not to serve. */
  private static void writePid(String file, Logger log) {
    Path fresh = Path.of(file + ".new");
    try {
      Files.writeString(fresh, ProcessHandle.current().pid() + "\n");
      Files.move(fresh, Path.of(file), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      log.warn("cannot write {}: {}", file, ErrorLine.describe(e));
    }
  }

  private static void awaitEnd(Running running, Thread onSignal) {
    try {
      running.ended().join();
    } catch (CompletionException fatal) {
      // An orderly stop would wait for the device that may just have hung.
      Runtime.getRuntime().removeShutdownHook(onSignal);
      throw fatal;
    }
  }

  private static void stop(Running running, Logger log) {
    try {
      running.daemon().close();
      log.info("stopped");
    } catch (Exception e) {
      log.error("could not stop in order; the next start recovers as after a crash", e);
    }
  }
}
