package io.lazuli.tools.host;

import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Fills a new host folder. A marker stands in it until the record is written, so that the leavings
 * of an interrupted set-up are told from a user's files, and only they are ever removed.
 */
public final class HostSetup {
  private static final String MARKER = "being-set-up";

  private final HostFolder folder;

  public HostSetup(HostFolder folder) {
    this.folder = folder;
  }

  /** Refuses a folder that holds anything else than an interrupted set-up. Changes nothing. */
  public void requireVacant() throws IOException {
    if (folder.isSetUp()) {
      throw new IOException(
          folder.root()
              + " already belongs to a cluster; lazuli up starts it, or name another folder");
    }
    if (!Files.exists(marker()) && !folder.holdsOnlyItsLock()) {
      throw new IOException(
          folder.root() + " is not empty and holds no cluster; name a new or empty folder");
    }
  }

  /** Sets the folder up with a new cluster's keys and its first monitors. */
  public void found(
      HostRecord host, String hostName, List<String> monitors, String auth, int copies)
      throws IOException {
    begin();
    List<Roster.Member> members = new ArrayList<>();
    for (int i = 0; i < monitors.size(); i++) {
      members.add(
          new Roster.Member(monitors.get(i), host.ports().monitor(i), host.ports().raft(i)));
    }
    ConfFile conf = new ConfFile(host, members.stream().map(Roster.Member::socket).toList(), auth);
    if (host.standalone()) {
      conf.set("osd_crush_chooseleaf_type", 0)
          .set("osd_pool_default_size", copies)
          .set("mon_allow_pool_delete", true)
          .set("mon_allow_pool_size_one", true);
    }
    conf.withDaemons(hostName, monitors).write(folder);
    Keyring keys = Keyring.of(Credentials.generateAdmin(EntityName.ADMIN));
    keys.write(folder.keyring());
    Keyring initial = keys.with(Credentials.generateAdmin(EntityName.MONITORS));
    for (String monitor : monitors) {
      MonitorStore.found(
          folder.dataOf(EntityName.mon(monitor)), monitor, host.fsid(), members, initial);
    }
    finish(host);
  }

  /** Sets the folder up as a further host, with a monitor if the keys include the monitors' own. */
  public void join(HostRecord host, String hostName, List<InetSocketAddress> monitors, Keyring keys)
      throws IOException {
    begin();
    Optional<Credentials> monitorKey = keys.find(EntityName.MONITORS);
    new ConfFile(host, monitors, "cephx")
        .withDaemons(hostName, monitorKey.isPresent() ? List.of(hostName) : List.of())
        .write(folder);
    if (monitorKey.isPresent()) {
      Roster.Member self =
          new Roster.Member(hostName, host.ports().monitor(0), host.ports().raft(0));
      MonitorStore.join(
          folder.dataOf(EntityName.mon(hostName)), host.fsid(), self, monitorKey.get());
    }
    keys.write(folder.keyring());
    finish(host);
  }

  /** The record of a folder that is set up, with its paths mended if it has moved. */
  public HostRecord resume() throws IOException {
    HostRecord host = ConfFile.followMove(folder, HostRecord.read(folder));
    Files.deleteIfExists(marker());
    return host;
  }

  /** Removes what this set-up made, after a step that followed it has failed. */
  public void undo() throws IOException {
    for (String made : folder.children().toList()) {
      HostFolder.delete(folder.root().resolve(made));
    }
  }

  private void begin() throws IOException {
    requireVacant();
    for (String leftOver : folder.children().toList()) {
      if (!leftOver.equals("run") && !leftOver.equals(MARKER)) {
        HostFolder.delete(folder.root().resolve(leftOver));
      }
    }
    Files.write(marker(), new byte[0]);
    HostFolder.sync(folder.root());
  }

  private void finish(HostRecord host) throws IOException {
    host.write(folder);
    Files.delete(marker());
    HostFolder.sync(folder.root());
  }

  private Path marker() {
    return folder.root().resolve(MARKER);
  }
}
