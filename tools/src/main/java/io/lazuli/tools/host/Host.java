package io.lazuli.tools.host;

import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.admin.Command;
import io.lazuli.tools.device.OsdDevices;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Starts and extends what a host's folder holds. Unless {@link #keep} is called, nothing stays up.
 */
public final class Host implements Closeable {
  private static final Duration OWN_MONITORS_TIME = Duration.ofMinutes(4);
  private static final Duration OTHER_HOSTS_TIME = Duration.ofSeconds(15);

  private final HostFolder folder;
  private final HostRecord record;
  private final Launch launch;
  private @Nullable Operator operator;

  /** A caller that starts daemons or adds OSDs holds the folder's lock. */
  public Host(HostFolder folder, HostRecord record) {
    this.folder = folder;
    this.record = record;
    this.launch = new Launch(folder);
  }

  /** Leaves out the devices that already serve an OSD here, so that a command may be repeated. */
  public static List<OsdDevices> notYetServing(HostFolder folder, List<OsdDevices> wanted)
      throws IOException {
    List<Path> osdFolders = new ArrayList<>();
    folder.osds().forEach(osd -> osdFolders.add(folder.dataOf(osd)));
    folder.unfinishedOsds().forEach(tag -> osdFolders.add(folder.unfinishedOsd(tag)));
    List<Path> serving = new ArrayList<>();
    for (Path osdFolder : osdFolders) {
      Path block = OsdDevices.entry(osdFolder, DeviceRole.MAIN);
      if (Files.exists(block)) {
        serving.add(block.toRealPath());
      }
    }
    List<OsdDevices> fresh = new ArrayList<>();
    for (OsdDevices devices : wanted) {
      Path main = devices.byRole().get(DeviceRole.MAIN);
      if (main == null || !serving.contains(main.toRealPath())) {
        fresh.add(devices);
      }
    }
    return fresh;
  }

  /** How many OSDs the folder has, or will have once it is up. */
  public static int osdCount(HostFolder folder) throws IOException {
    return folder.osds().size() + folder.unfinishedOsds().size();
  }

  public void start(EntityName daemon) throws IOException {
    launch.start(daemon);
  }

  /** Starts the monitors and OSDs that are not running, and waits for none. */
  public void startDaemons() throws IOException {
    for (EntityName monitor : folder.monitors()) {
      start(monitor);
    }
    for (EntityName osd : folder.osds()) {
      start(osd);
    }
  }

  /** Creates and starts OSDs on these devices, and any whose creation was cut short. */
  public List<EntityName> addOsds(List<OsdDevices> osds, Set<Path> erasable) throws IOException {
    if (!record.standalone() && !osds.isEmpty()) {
      // Monitors that are out of reach must leave nothing half made.
      operator();
    }
    NewOsds newOsds = new NewOsds(folder, record, erasable);
    newOsds.prepare(osds);
    List<EntityName> added = new ArrayList<>();
    for (String unfinished : folder.unfinishedOsds()) {
      EntityName osd = newOsds.finish(unfinished, operator());
      start(osd);
      added.add(osd);
    }
    return added;
  }

  public void awaitReady(List<EntityName> daemons) throws IOException {
    for (EntityName daemon : daemons) {
      launch.awaitCondition(daemon.toString(), new Daemon(folder, daemon)::isReady);
    }
  }

  /** For a monitor that is not yet a member, and so cannot become ready. */
  public void awaitListening(InetSocketAddress address) throws IOException {
    launch.awaitCondition(Ports.text(address), () -> Ports.isListening(address));
  }

  /** Connects on first use. */
  public Operator operator() throws IOException {
    if (operator == null) {
      Duration patience = record.standalone() ? OWN_MONITORS_TIME : OTHER_HOSTS_TIME;
      operator = Operator.connect(folder, record, launch, patience);
      if (!record.standalone()) {
        ConfFile.followMonitors(
            folder, Operator.monitorsIn(operator.query(Command.of("mon dump"))));
      }
    }
    return operator;
  }

  /** Leaves the started daemons running; fails if one of them has ended. */
  public void keep() throws IOException {
    launch.keep();
  }

  @Override
  public void close() throws IOException {
    try (launch) {
      if (operator != null) {
        operator.close();
      }
    }
  }
}
