package io.lazuli.tools.cluster;

import io.lazuli.protocol.entity.EntityName;
import io.lazuli.tools.host.Daemon;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.HostRecord;
import io.lazuli.tools.host.LocalGateway;
import io.lazuli.tools.host.Shutdown;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code lazuli down}. */
@Command(name = "down", description = "Stop this host's daemons. The data stays.")
public final class DownCommand implements Callable<Integer> {
  @Mixin private FolderArgument where = new FolderArgument();

  @Override
  public Integer call() throws IOException {
    HostFolder folder = where.resolve();
    HostRecord.read(folder);
    int stopped = 0;
    Closeable lock = folder.lock();
    try (lock) {
      // The gateway first, so that its requests can finish.
      // Monitors last: an OSD that stops tells them, so that nobody waits for it.
      for (List<EntityName> kind :
          List.of(List.of(LocalGateway.NAME), folder.osds(), folder.monitors())) {
        stopped += Shutdown.stop(kind.stream().map(name -> new Daemon(folder, name)).toList());
      }
    }
    System.out.printf("Stopped %d daemons of %s.%n", stopped, folder.root());
    return 0;
  }
}
