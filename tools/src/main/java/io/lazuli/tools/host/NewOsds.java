package io.lazuli.tools.host;

import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.osd.daemon.Osd;
import io.lazuli.protocol.config.TextFiles;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.admin.Command;
import io.lazuli.tools.device.LabelSearch;
import io.lazuli.tools.device.OsdDevices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * Turns devices into OSDs. Each is prepared in a folder named for its uuid, and renamed to {@code
 * osd.N} when it is registered and formatted. Every step may be repeated, so the next {@code up}
 * finishes what a crash cut short.
 */
final class NewOsds {
  private final HostFolder folder;
  private final HostRecord host;

  private final Set<Path> erasable;

  /**
   * Takes the real paths of the devices that this command was told to erase. That is never stored:
   * for a later command, the same path may name another disk.
   */
  NewOsds(HostFolder folder, HostRecord host, Set<Path> erasable) {
    this.erasable = erasable;
    this.folder = folder;
    this.host = host;
  }

  /** Makes the folders, in an order that their names keep. */
  void prepare(List<OsdDevices> osds) throws IOException {
    int sequence = folder.unfinishedOsds().size();
    for (OsdDevices devices : osds) {
      Path draft = folder.runFolder().resolve("draft-osd");
      if (Files.exists(draft)) {
        HostFolder.delete(draft);
      }
      try {
        fill(Files.createDirectory(draft), devices);
      } catch (IOException e) {
        HostFolder.delete(draft);
        throw e;
      }
      folder.rename(
          draft, folder.unfinishedOsd("%02d_%s".formatted(sequence++, UUID.randomUUID())));
    }
  }

  private void fill(Path draft, OsdDevices devices) throws IOException {
    for (Map.Entry<DeviceRole, Path> device : devices.byRole().entrySet()) {
      Files.createSymbolicLink(
          OsdDevices.entry(draft, device.getKey()), device.getValue().toAbsolutePath());
    }
    if (devices.path(DeviceRole.MAIN).isEmpty()) {
      host.files().create(OsdDevices.entry(draft, DeviceRole.MAIN));
    }
    HostFolder.sync(draft);
  }

  /** Registers and formats one unfinished OSD. One that cannot be formatted is given up whole. */
  EntityName finish(String unfinished, Operator operator) throws IOException {
    Path draft = folder.unfinishedOsd(unfinished);
    UUID uuid = UUID.fromString(unfinished.substring(unfinished.indexOf('_') + 1));
    int id =
        operator
            .query(Command.of("osd create").with("uuid", uuid.toString()))
            .path("osdid")
            .asInt();
    EntityName name = EntityName.osd(id);
    if (Files.exists(folder.dataOf(name))) {
      throw giveUp(
          draft,
          id,
          operator,
          new IOException(
              folder.dataOf(name) + " belongs to an OSD that was purged; remove that folder"));
    }
    String keyring =
        operator.run(
            Command.of("auth get-or-create")
                .with("entity", name.toString())
                .with("caps", List.of("mon", "allow profile osd", "osd", "allow *")));
    TextFiles.writeSecret(draft.resolve("keyring"), keyring);
    try {
      format(draft, id, uuid);
    } catch (IOException e) {
      throw giveUp(draft, id, operator, e);
    }
    folder.rename(draft, folder.dataOf(name));
    return name;
  }

  private void format(Path draft, int id, UUID uuid) throws IOException {
    OsdDevices devices = OsdDevices.in(draft);
    LabelSearch earlierAttempt = new LabelSearch(host.fsid(), id);
    for (Map.Entry<DeviceRole, Path> device : devices.byRole().entrySet()) {
      Path path = device.getValue();
      if (Files.isSymbolicLink(path) && !earlierAttempt.carriesLabel(path, device.getKey())) {
        OsdDevices.requireFree(
            List.of(OsdDevices.of(path, null, null)), erasable.contains(path.toRealPath()));
      }
    }
    Osd.format(devices.paths(), host.fsid(), id, uuid, true);
  }

  private IOException giveUp(Path draft, int id, Operator operator, IOException cause)
      throws IOException {
    operator.run(Command.of("osd purge-new").with("id", "osd." + id));
    HostFolder.delete(draft);
    return cause;
  }
}
