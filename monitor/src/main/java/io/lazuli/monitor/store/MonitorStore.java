package io.lazuli.monitor.store;

import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * What a monitor knows before it has spoken to any other.
 *
 * @param founders all monitors of a new cluster; empty for a monitor that joins a running one
 * @param keyring the founders' first keys, and always the key {@code mon.}, by which monitors know
 *     each other
 */
public record MonitorStore(
    Path folder, UUID fsid, Roster.Member self, List<Roster.Member> founders, Keyring keyring) {
  private static final int VERSION = 1;
  private static final String IDENTITY = "identity";

  /** The file by which an operator says that the others have removed this monitor. */
  private static final String REJOIN = "rejoin";

  /**
   * Makes the store of one monitor of a new cluster. Give every founder the same arguments but for
   * the folder and the name.
   *
   * @throws IOException if the folder holds anything
   */
  public static void found(
      Path folder, String name, UUID fsid, List<Roster.Member> founders, Keyring keyring)
      throws IOException {
    if (founders.stream().map(Roster.Member::name).distinct().count() != founders.size()
        || founders.size() > Roster.MAX_MEMBERS) {
      throw new IllegalArgumentException(
          "a cluster has at most " + Roster.MAX_MEMBERS + " monitors, each with its own name");
    }
    Roster.Member self =
        founders.stream()
            .filter(member -> member.name().equals(name))
            .findFirst()
            .orElseThrow(
                () -> new IllegalArgumentException("mon." + name + " is not among the founders"));
    keyring.entries().forEach(entry -> Capabilities.parse(entry.name(), entry.caps()));
    new MonitorStore(folder, fsid, self, founders, keyring).create();
  }

  /**
   * Makes the store of a further monitor. Start it, then run {@code ceph mon add}.
   *
   * @param monitorKey what {@code ceph auth get mon.} prints
   */
  public static void join(Path folder, UUID fsid, Roster.Member self, Credentials monitorKey)
      throws IOException {
    new MonitorStore(folder, fsid, self, List.of(), Keyring.of(monitorKey)).create();
  }

  public static boolean exists(Path folder) {
    return Files.exists(folder.resolve(IDENTITY));
  }

  /** Reads a store's identity. It changes nothing. */
  public static MonitorStore open(Path folder) throws IOException {
    if (!exists(folder)) {
      throw new IOException(folder + " holds no monitor's store; check mon_data");
    }
    return SealedFile.read(
        folder.resolve(IDENTITY),
        file ->
            file.versioned(
                "monitor store",
                VERSION,
                (in, version) ->
                    new MonitorStore(
                        folder,
                        in.uuid(),
                        Roster.Member.decode(in),
                        in.list(Roster.Member::decode),
                        Keyring.of(in.list(Credentials::decode)))));
  }

  /**
   * Acts on a request made as {@link #howToRejoin} says. The caller has made sure that this store
   * is its own, and that no monitor runs on it.
   */
  public MonitorStore readyToStart() throws IOException {
    if (Files.exists(folder.resolve(REJOIN))) {
      return asNewcomer();
    }
    // Starting afresh would forget votes and commits, or found the cluster a second time.
    if (Files.exists(globalIdFile()) && !hasRaftLog()) {
      throw new IOException(raftFolder() + " has lost its log. " + howToRejoin());
    }
    return this;
  }

  public CryptoKey monitorKey() {
    return keyring
        .find(EntityName.MONITORS)
        .orElseThrow(() -> new IllegalArgumentException("the keyring has no key named 'mon.'"))
        .key();
  }

  public Path raftFolder() {
    return folder.resolve("raft");
  }

  /** Where Ratis keeps the log segments. */
  public Path raftLogFolder() {
    return raftFolder().resolve(fsid.toString()).resolve("current");
  }

  public boolean hasRaftLog() {
    return Files.exists(raftLogFolder().resolve("raft-meta"));
  }

  public Path commitMarkFile() {
    return folder.resolve("committed");
  }

  /** Raft lets no voter forget what it has stored, so the monitor must first lose its vote. */
  public String howToRejoin() {
    return "If other monitors have a quorum, run 'ceph mon rm %s', create the file %s, start this monitor, and run 'ceph mon add %s %s %d'"
        .formatted(
            self.name(),
            folder.resolve(REJOIN),
            self.name(),
            self.address().socketText(),
            self.raftPort());
  }

  Path globalIdFile() {
    return folder.resolve("global-ids");
  }

  /** Sets the log aside. Every step can be repeated after a crash, as the request goes last. */
  private MonitorStore asNewcomer() throws IOException {
    MonitorStore newcomer = new MonitorStore(folder, fsid, self, List.of(), keyring);
    newcomer.writeIdentity();
    if (Files.exists(raftFolder())) {
      Files.move(raftFolder(), folder.resolve("raft.before-" + Instant.now()));
    }
    Files.deleteIfExists(commitMarkFile());
    Files.deleteIfExists(globalIdFile());
    SealedFile.syncFolder(folder);
    Files.delete(folder.resolve(REJOIN));
    SealedFile.syncFolder(folder);
    return newcomer;
  }

  private void create() throws IOException {
    monitorKey();
    Files.createDirectories(folder);
    try (Stream<Path> contents = Files.list(folder)) {
      if (contents.findAny().isPresent()) {
        throw new IOException(
            folder + " is not empty; a monitor's store needs a folder of its own");
      }
    }
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    writeIdentity();
    SealedFile.syncFolder(folder.resolve(".."));
  }

  private void writeIdentity() throws IOException {
    SealedFile.write(
        folder.resolve(IDENTITY), file -> file.versioned(VERSION, VERSION, this::encode));
  }

  private void encode(Encoder out) {
    self.encode(out.uuid(fsid));
    out.list(founders, (o, member) -> member.encode(o));
    out.list(keyring.entries(), (o, entry) -> entry.encode(o));
  }
}
