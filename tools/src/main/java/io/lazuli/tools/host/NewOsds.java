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
import java.util.UUID;

/**
 * Turns devices into OSDs. Each is prepared in a folder named for its uuid, and renamed to {@code
 * osd.N} when it is registered and formatted. Every step may be repeated, so the next {@code up}
 * finishes what a crash cut short.
 */
final class NewOsds {
  /** In an unfinished OSD's folder: the user has agreed to lose what its devices hold. */
  private static final String FORCE = "force";

  private final HostFolder folder;
  private final HostRecord host;

  NewOsds(HostFolder folder, HostRecord host) {
    this.folder = folder;
    this.host = host;
  }

  /** Makes the folders, in an order that their names keep. */
  void prepare(List<OsdDevices> osds, boolean force) throws IOException {
    int sequence = folder.unfinishedOsds().size();
    for (OsdDevices devices : osds) {
      Path draft = folder.runFolder().resolve("draft-osd");
      if (Files.exists(draft)) {
        HostFolder.delete(draft);
      }
      try {
        fill(Files.createDirectory(draft), devices, force);
      } catch (IOException e) {
        HostFolder.delete(draft);
        throw e;
      }
      folder.rename(
          draft, folder.unfinishedOsd("%02d_%s".formatted(sequence++, UUID.randomUUID())));
    }
  }

  private void fill(Path draft, OsdDevices devices, boolean force) throws IOException {
    for (Map.Entry<DeviceRole, Path> device : devices.byRole().entrySet()) {
      Files.createSymbolicLink(
          OsdDevices.entry(draft, device.getKey()), device.getValue().toAbsolutePath());
    }
    if (devices.path(DeviceRole.MAIN).isEmpty()) {
      host.files().create(OsdDevices.entry(draft, DeviceRole.MAIN));
    }
    if (force) {
      Files.createFile(draft.resolve(FORCE));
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
    Files.deleteIfExists(draft.resolve(FORCE));
    folder.rename(draft, folder.dataOf(name));
    return name;
  }

  private void format(Path draft, int id, UUID uuid) throws IOException {
    OsdDevices devices = OsdDevices.in(draft);
    LabelSearch earlierAttempt = new LabelSearch(host.fsid(), id);
    boolean force =
        Files.exists(draft.resolve(FORCE))
            || !Files.isSymbolicLink(OsdDevices.entry(draft, DeviceRole.MAIN))
            || devices.byRole().entrySet().stream()
                .allMatch(
                    device -> earlierAttempt.carriesLabel(device.getValue(), device.getKey()));
    Osd.format(devices.paths(), host.fsid(), id, uuid, force);
  }

  private IOException giveUp(Path draft, int id, Operator operator, IOException cause)
      throws IOException {
    operator.run(Command.of("osd purge-new").with("id", "osd." + id));
    HostFolder.delete(draft);
    return cause;
  }
}
