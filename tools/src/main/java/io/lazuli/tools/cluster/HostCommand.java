package io.lazuli.tools.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.admin.Command;
import io.lazuli.tools.device.OsdDevices;
import io.lazuli.tools.host.FileDevices;
import io.lazuli.tools.host.Host;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.HostRecord;
import io.lazuli.tools.host.HostSetup;
import io.lazuli.tools.host.Operator;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code lazuli host}: a cluster of many hosts. {@code up} and {@code down} serve each of them. */
@CommandLine.Command(name = "host", description = "Build a cluster of many hosts.")
public final class HostCommand {
  private static final String LIFETIME = "15m";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @CommandLine.Command(
      name = "found",
      description = "Start a new cluster with a monitor on this host, and print a token.")
  void found(@Mixin AddressOptions self, @Mixin FolderArgument where) throws IOException {
    HostFolder folder = where.resolve();
    HostSetup setup = new HostSetup(folder);
    setup.requireVacant();
    String name = self.name();
    HostRecord record =
        new HostRecord(
            UUID.randomUUID(),
            folder.root(),
            self.freePorts(),
            EntityName.ADMIN.toString(),
            false,
            FileDevices.DEFAULT,
            false);
    Closeable lock = folder.lock();
    try (lock) {
      setup.found(record, name, List.of(name), "cephx", 0);
      JoinToken token = startOrUndo(setup, new Host(folder, record));
      Summary.print(folder, record, "The cluster " + record.fsid() + " is founded.");
      System.out.printf(
          """

          On each other host, within 15 minutes:
            lazuli host join %s --address ADDRESS
          Then on every host, for each disk:
            lazuli host add-osd --device /dev/DISK
          """,
          token.text());
    }
  }

  private static JoinToken startOrUndo(HostSetup setup, Host host) throws IOException {
    try (host) {
      host.startDaemons();
      JoinToken token = newToken(host.operator(), LIFETIME, true);
      host.keep();
      return token;
    } catch (IOException e) {
      setup.undo();
      throw e;
    }
  }

  @CommandLine.Command(name = "token", description = "Print a token with which hosts may join.")
  void token(
      @Option(
              names = "--ttl",
              paramLabel = "TIME",
              defaultValue = LIFETIME,
              description = "How long it lasts. Default: ${DEFAULT-VALUE}.")
          String lifetime,
      @Option(names = "--mon", description = "Let the hosts run monitors, which hold every key.")
          boolean allowsMonitor,
      @Mixin FolderArgument where)
      throws IOException {
    HostFolder folder = where.resolve();
    HostRecord record = HostRecord.read(folder);
    if (!record.operator().equals(EntityName.ADMIN.toString())) {
      throw new IOException("this host's key may not make tokens; run this on the founding host");
    }
    if (record.standalone()) {
      throw new IOException(
          "this cluster is on loopback, where no host can join; make one with lazuli host found");
    }
    Closeable lock = folder.lock();
    try (lock;
        Host host = new Host(folder, record)) {
      System.out.println(newToken(host.operator(), lifetime, allowsMonitor).text());
    }
  }

  @CommandLine.Command(name = "join", description = "Make this host part of a cluster.")
  void join(
      @Parameters(
              index = "0",
              paramLabel = "TOKEN",
              description = "What the founding host printed.")
          String token,
      @Mixin AddressOptions self,
      @Option(
              names = "--monitors",
              paramLabel = "N",
              defaultValue = "3",
              description =
                  "Run a monitor here if the cluster has fewer and the token allows it. Default: 3.")
          int monitors,
      @Mixin FolderArgument where)
      throws IOException {
    new Joining(JoinToken.parse(token.strip()), where.resolve(), self.name())
        .run(self.freePorts(), monitors);
  }

  @CommandLine.Command(name = "add-osd", description = "Turn devices of this host into OSDs.")
  void addOsd(@Mixin DeviceOptions devices, @Mixin FolderArgument where) throws IOException {
    HostFolder folder = where.resolve();
    HostRecord record = HostRecord.read(folder);
    folder.requireOwner();
    if (!devices.namesDevices()) {
      throw new IllegalArgumentException("name a --device; lazuli device ls shows the free ones");
    }
    List<OsdDevices> osds = Host.notYetServing(folder, devices.osds(0));
    if (osds.size() < devices.osds(0).size()) {
      System.out.println("A device that already serves an OSD of this host is left as it is.");
    }
    OsdDevices.requireFree(osds, devices.force);
    Closeable lock = folder.lock();
    try (lock;
        Host host = new Host(folder, record)) {
      List<EntityName> added = host.addOsds(osds, devices.erasable());
      host.awaitReady(added);
      host.keep();
      added.forEach(osd -> System.out.println(osd + " is up."));
    }
  }

  private static JoinToken newToken(Operator operator, String lifetime, boolean allowsMonitor)
      throws IOException {
    Instant expires = Instant.now().plus(Quantities.parseDuration(lifetime));
    JsonNode made =
        operator.query(Command.of("host token").with("ttl", lifetime).with("mon", allowsMonitor));
    return new JoinToken(
        Operator.monitorsIn(operator.query(Command.of("mon dump"))),
        made.path("name").asText(),
        CryptoKey.fromBase64(made.path("key").asText()),
        expires,
        allowsMonitor);
  }
}
