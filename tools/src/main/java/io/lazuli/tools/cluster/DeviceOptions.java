package io.lazuli.tools.cluster;

import io.lazuli.tools.device.OsdDevices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name real devices. */
final class DeviceOptions {
  @Option(
      names = "--device",
      paramLabel = "PATH",
      description = "A block device or file to become an OSD; may be repeated.")
  private List<Path> devices = new ArrayList<>();

  @Option(
      names = "--db-device",
      paramLabel = "PATH",
      description = "A faster device for the metadata; the first goes to the first OSD, and so on.")
  private List<Path> dbDevices = new ArrayList<>();

  @Option(
      names = "--wal-device",
      paramLabel = "PATH",
      description = "A faster device for the write-ahead log, given out in the same way.")
  private List<Path> walDevices = new ArrayList<>();

  @Option(names = "--force", description = "Erase what the named devices hold.")
  boolean force;

  /** The real paths of the devices whose contents the user has given up. */
  Set<Path> erasable() throws IOException {
    Set<Path> paths = new HashSet<>();
    for (List<Path> named :
        force ? List.of(devices, dbDevices, walDevices) : List.<List<Path>>of()) {
      for (Path path : named) {
        paths.add(path.toRealPath());
      }
    }
    return paths;
  }

  boolean namesDevices() {
    return !devices.isEmpty();
  }

  /** An OSD for each named device, then {@code files} more on files. */
  List<OsdDevices> osds(int files) {
    int count = devices.size() + files;
    if (dbDevices.size() > count || walDevices.size() > count) {
      throw new IllegalArgumentException("there are more DB or WAL devices than new OSDs");
    }
    List<OsdDevices> osds = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      osds.add(OsdDevices.of(nth(devices, i), nth(dbDevices, i), nth(walDevices, i)));
    }
    return osds;
  }

  List<OsdDevices> onNamedDevices() {
    return devices.stream().map(device -> OsdDevices.of(device, null, null)).toList();
  }

  private static @Nullable Path nth(List<Path> paths, int index) {
    return index < paths.size() ? paths.get(index) : null;
  }
}
