package io.lazuli.tools.cluster;

import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.tools.cli.DefaultCluster;
import io.lazuli.tools.device.OsdDevices;
import io.lazuli.tools.host.Daemon;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.HostRecord;
import io.lazuli.tools.host.LocalGateway;
import io.lazuli.tools.host.Ports;
import io.lazuli.tools.status.StatusServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Tells what runs where, and what to try next. */
final class Summary {
  private Summary() {}

  static void print(HostFolder folder, HostRecord record, String state) throws IOException {
    System.out.println(state + "\n");
    List<EntityName> monitors = folder.monitors();
    for (int i = 0; i < monitors.size(); i++) {
      printDaemon(folder, monitors.get(i), Ports.text(record.ports().monitor(i)));
    }
    for (EntityName osd : folder.osds()) {
      printDaemon(folder, osd, OsdDevices.entry(folder.dataOf(osd), DeviceRole.MAIN).toRealPath());
    }
    if (record.s3()) {
      printDaemon(folder, LocalGateway.NAME, LocalGateway.endpoint(folder));
      System.out.printf("  %-21s %s%n", "S3 key", folder.s3Environment());
    }
    for (EntityName monitor : monitors) {
      Config.read(folder.conf(), monitor)
          .get(StatusServer.ADDRESS)
          .ifPresent(
              address ->
                  System.out.printf("  %-21s http://%s/%n", "status page", Ports.text(address)));
    }
    System.out.printf("  %-21s %s%n", "logs", folder.logFolder());
    if (record.standalone()) {
      printNextSteps(folder);
    }
  }

  private static void printDaemon(HostFolder folder, EntityName name, Object place) {
    long pid = new Daemon(folder, name).process().map(ProcessHandle::pid).orElse(0L);
    System.out.printf("  %-9s pid %-7d %s%n", name, pid, place);
  }

  private static void printNextSteps(HostFolder folder) throws IOException {
    String conf = " -c " + quote(folder.conf());
    Path found = DefaultCluster.conf(null);
    String ourConf = Files.exists(found) && Files.isSameFile(found, folder.conf()) ? "" : conf;
    boolean isDefault = folder.equals(HostFolder.at(DefaultCluster.folder()));
    System.out.printf(
        """

        Try:
          lazuli rados%1$s -p data put hello /etc/os-release
          lazuli ceph%1$s status
          rados%2$s -p data ls
          lazuli down%3$s
        """,
        ourConf, conf, isDefault ? "" : " " + quote(folder.root()));
  }

  /** The path as a shell reads it. */
  private static String quote(Path path) {
    String text = path.toString();
    return text.matches("[\\w./+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
