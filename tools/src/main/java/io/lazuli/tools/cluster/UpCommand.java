package io.lazuli.tools.cluster;

import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.tools.cli.ByteSize;
import io.lazuli.tools.daemon.AllSettings;
import io.lazuli.tools.device.OsdDevices;
import io.lazuli.tools.host.FileDevices;
import io.lazuli.tools.host.Host;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.HostRecord;
import io.lazuli.tools.host.HostSetup;
import io.lazuli.tools.host.LocalGateway;
import io.lazuli.tools.host.Ports;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code lazuli up}. Everything that can be refused is checked before anything is changed. */
@Command(
    name = "up",
    sortOptions = false,
    description = {
      "Start a cluster on this machine, or what is not running of an existing one.",
      "On an existing cluster, a larger --osds or a new --device adds OSDs."
    })
public final class UpCommand implements Callable<Integer> {
  private static final int DEFAULT_OSDS = 3;
  private static final int DEFAULT_COPIES = 3;

  @Option(
      names = "--osds",
      paramLabel = "N",
      description = "How many OSDs there are to be. Default: 3, or one for each --device.")
  private @Nullable Integer osds;

  @Option(
      names = "--size",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "The size of each file that stands in for a device. Default: 4G.")
  private @Nullable Long sizeBytes;

  @Mixin private DeviceOptions devices = new DeviceOptions();

  @Option(names = "--mons", paramLabel = "N", description = "1, 3 or 5 monitors. Default: 1.")
  private @Nullable Integer monitors;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The first of 100 ports on loopback. Default: 16800.")
  private @Nullable Integer port;

  @Option(names = "--auth", paramLabel = "cephx|none", description = "Default: cephx.")
  private @Nullable AuthMethod auth;

  @Option(
      names = "--zoned",
      paramLabel = "zns|smr",
      description = "Make the files emulated zoned devices.")
  private FileDevices.@Nullable Kind kind;

  @Option(names = "--fill", description = "Write the files once first, as benchmarks need.")
  private boolean fill;

  @Option(
      names = "--s3",
      description = "Run an S3 gateway too, from now on, and write its first key to s3.env.")
  private boolean s3;

  @Mixin private FolderArgument where = new FolderArgument();

  @Override
  public Integer call() throws IOException {
    HostFolder folder = where.resolve();
    HostSetup setup = new HostSetup(folder);
    boolean isNew = !folder.isSetUp();
    HostRecord planned = isNew ? planNew(folder, setup) : planAgain(folder);
    if (s3 && !planned.standalone()) {
      throw new IllegalArgumentException(
          "--s3 is for a cluster on one host; on this one, run lazuli s3 with a key of its own");
    }
    List<OsdDevices> newOsds = planOsds(folder, planned);
    OsdDevices.requireFree(newOsds, devices.force);

    Closeable lock = folder.lock();
    try (lock) {
      if (isNew) {
        String method = word(Objects.requireNonNullElse(auth, AuthMethod.CEPHX));
        setup.found(
            planned,
            Config.shortHostName(),
            monitorNames(),
            method,
            Math.min(DEFAULT_COPIES, newOsds.size()));
      }
      HostRecord stored = setup.resume();
      HostRecord record = (s3 ? stored.withS3() : stored).withFiles(planned.files());
      if (!record.equals(stored)) {
        record.write(folder);
      }
      bringUp(folder, record, newOsds);
    }
    return 0;
  }

  private void bringUp(HostFolder folder, HostRecord record, List<OsdDevices> newOsds)
      throws IOException {
    try (Host host = new Host(folder, record)) {
      host.startDaemons();
      String state;
      if (record.standalone()) {
        host.addOsds(newOsds, devices.erasable());
        DataPool pool = DataPool.create(host.operator());
        host.awaitReady(folder.osds());
        state = pool.probe();
        if (record.s3()) {
          LocalGateway.start(folder, record, host);
        }
      } else {
        state = joinOtherHosts(folder, host, newOsds);
      }
      host.keep();
      Summary.print(folder, record, state);
    }
  }

  /** The daemons only log a mistyped setting, and stop at a wrong value. */
  private static void checkSettings(HostFolder folder) throws IOException {
    Stream.of(folder.monitors(), folder.osds(), List.of(LocalGateway.NAME))
        .flatMap(List::stream)
        .flatMap(daemon -> Config.read(folder.conf(), daemon).check(AllSettings.list()).stream())
        .distinct()
        .forEach(warning -> System.err.println("lazuli up: " + warning));
  }

  /** After a power cut the hosts start one by one, so the first must stay up without a quorum. */
  private String joinOtherHosts(HostFolder folder, Host host, List<OsdDevices> newOsds)
      throws IOException {
    try {
      host.operator();
    } catch (IOException noQuorum) {
      if (!newOsds.isEmpty()) {
        throw noQuorum;
      }
      return "This host's daemons are running, and wait for " + noQuorum.getMessage();
    }
    host.addOsds(newOsds, devices.erasable());
    host.awaitReady(folder.osds());
    return "This host is up.";
  }

  private HostRecord planNew(HostFolder folder, HostSetup setup) throws IOException {
    setup.requireVacant();
    if (monitors != null && !List.of(1, 3, 5).contains(monitors)) {
      throw new IllegalArgumentException("--mons must be 1, 3 or 5");
    }
    Ports ports =
        new Ports(
            InetAddress.getLoopbackAddress(), Objects.requireNonNullElse(port, Ports.DEFAULT_BASE));
    ports.requireFree();
    String operator = EntityName.ADMIN.toString();
    return new HostRecord(
        UUID.randomUUID(), folder.root(), ports, operator, true, files(FileDevices.DEFAULT), false);
  }

  private HostRecord planAgain(HostFolder folder) throws IOException {
    HostRecord record = HostRecord.read(folder);
    folder.requireOwner();
    checkSettings(folder);
    Config conf = Config.read(folder.conf(), EntityName.ADMIN);
    requireUnchanged("--port", port, record.ports().base());
    requireUnchanged("--mons", monitors, folder.monitors().size());
    requireUnchanged("--auth", auth, conf.get(ProtocolSettings.AUTH_SERVICE_REQUIRED).get(0));
    return record.withFiles(files(record.files()));
  }

  private List<OsdDevices> planOsds(HostFolder folder, HostRecord planned) throws IOException {
    int present = Host.osdCount(folder);
    int onDevices = Host.notYetServing(folder, devices.onNamedDevices()).size();
    boolean takesDefault = present == 0 && planned.standalone() && !devices.namesDevices();
    int total = osds != null ? osds : takesDefault ? DEFAULT_OSDS : present + onDevices;
    if (total > Ports.MAX_OSDS || (total < 1 && planned.standalone())) {
      throw new IllegalArgumentException("--osds must be from 1 to " + Ports.MAX_OSDS);
    }
    if (total < present + onDevices) {
      throw new IllegalArgumentException(
          "--osds %d is fewer than the %d that exist or are named; up removes no OSD"
              .formatted(total, present + onDevices));
    }
    int onFiles = total - present - onDevices;
    if (onFiles == 0 && !planned.files().equals(filesSoFar(folder))) {
      throw new IllegalArgumentException(
          "--size, --zoned and --fill shape the files of new OSDs, and none would be made");
    }
    return total == present ? List.of() : Host.notYetServing(folder, devices.osds(onFiles));
  }

  private static FileDevices filesSoFar(HostFolder folder) throws IOException {
    return folder.isSetUp() ? HostRecord.read(folder).files() : FileDevices.DEFAULT;
  }

  private FileDevices files(FileDevices soFar) {
    return new FileDevices(
        Objects.requireNonNullElse(sizeBytes, soFar.sizeBytes()),
        Objects.requireNonNullElse(kind, soFar.kind()),
        fill || soFar.fill());
  }

  private List<String> monitorNames() {
    return IntStream.range(0, Objects.requireNonNullElse(monitors, 1))
        .mapToObj(index -> Character.toString('a' + index))
        .toList();
  }

  private static void requireUnchanged(String flag, @Nullable Object asked, Object stored) {
    if (asked != null && !asked.equals(stored)) {
      throw new IllegalArgumentException(
          "this cluster was made with %s %s; leave the flag out, or name another folder"
              .formatted(flag, word(stored)));
    }
  }

  private static String word(Object value) {
    return value.toString().toLowerCase(Locale.ROOT);
  }
}
