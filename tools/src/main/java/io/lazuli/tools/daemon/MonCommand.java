package io.lazuli.tools.daemon;

import io.lazuli.monitor.Monitor;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.tools.status.StatusServer;
import java.io.IOException;
import picocli.CommandLine.Command;

/** {@code lazuli mon}. */
@Command(name = "mon", description = "Run one monitor in the foreground.")
public final class MonCommand extends DaemonCommand {
  public MonCommand() {
    super(EntityType.MON);
  }

  @Override
  protected Running start(Config config) throws IOException {
    Monitor monitor = Monitor.start(config, AllSettings.list());
    StatusServer status = new StatusServer(config, confFile(), monitor);
    AutoCloseable both =
        () -> {
          status.close();
          monitor.close();
        };
    return new Running(
        both, monitor.serving(), monitor.ended(), metrics -> metrics.monitor(monitor.figures()));
  }
}
