package io.lazuli.tools.device;

import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.device.BlockDevice;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds an OSD's disks by their labels, whatever the kernel has called them since the boot. */
public record LabelSearch(UUID fsid, int osdId) {
  private static final Logger LOG = LoggerFactory.getLogger(LabelSearch.class);

  /**
   * Points the links of an OSD's folder at the disks that carry its labels. A link for which no
   * disk is found stays, so that opening it says what is there instead.
   */
  public void relink(Path osdFolder) throws IOException {
    for (Map.Entry<DeviceRole, Path> entry : OsdDevices.in(osdFolder).byRole().entrySet()) {
      Path link = entry.getValue();
      if (Files.isSymbolicLink(link)
          && Files.readSymbolicLink(link).startsWith("/dev")
          && !Files.isRegularFile(link)
          && !carriesLabel(link, entry.getKey())) {
        relink(link, entry.getKey());
      }
    }
  }

  private void relink(Path link, DeviceRole role) throws IOException {
    List<Path> found =
        KernelDisk.all().stream()
            .map(KernelDisk::path)
            .filter(disk -> carriesLabel(disk, role))
            .toList();
    if (found.size() > 1) {
      throw new IOException(
          "%s all carry the label of osd.%d; point %s at the right one"
              .formatted(found, osdId, link));
    }
    for (Path disk : found) {
      LOG.info("{} is now {}", Files.readSymbolicLink(link), disk);
      Path fresh = link.resolveSibling(link.getFileName() + ".new");
      Files.deleteIfExists(fresh);
      Files.move(Files.createSymbolicLink(fresh, disk), link, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** False too for a device that cannot be read. */
  public boolean carriesLabel(Path path, DeviceRole role) {
    try (BlockDevice device = Devices.openReadOnly(path)) {
      Optional<DeviceLabel> label = Labels.read(device);
      return label.isPresent()
          && label.get().role() == role
          && label.get().identity().clusterId().equals(fsid)
          && label.get().identity().osdId() == osdId;
    } catch (IOException unreadable) {
      return false;
    }
  }
}
