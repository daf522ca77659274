package io.lazuli.tools.host;

import io.lazuli.protocol.config.TextFiles;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;

/** Writes a host's first ceph.conf, for stock clients and Lazuli alike. Users may edit it. */
final class ConfFile {
  private final StringBuilder text = new StringBuilder();
  private final HostRecord host;

  private ConfFile(HostRecord host) {
    this.host = host;
  }

  ConfFile(HostRecord host, List<InetSocketAddress> monitors, String auth) {
    this(host);
    section("global")
        .set("fsid", host.fsid())
        .set("mon_host", Ports.monHost(monitors))
        .path("keyring", "keyring");
    for (String side : List.of("cluster", "service", "client")) {
      set("auth_" + side + "_required", auth);
    }
  }

  /** The sections for this host's daemons. Clients get no pid file and no log file. */
  ConfFile withDaemons(String hostName, List<String> monitors) {
    Ports ports = host.ports();
    section("mon").daemonFiles().path("mon_data", "$name");
    for (int i = 0; i < monitors.size(); i++) {
      section("mon." + monitors.get(i)).set("mon_manager_port", ports.manager(i));
      set("metrics_addr", Ports.text(ports.monitorMetrics(i)));
      if (i == 0) {
        set("mon_status_addr", Ports.text(ports.statusPage()));
      }
    }
    section("osd").daemonFiles().path("osd_data", "$name").path("keyring", "$name/keyring");
    set("host", hostName)
        .set(
            "public_addr",
            Ports.text(new InetSocketAddress(ports.address(), 0)).replaceAll(":0$", ""));
    return set("ms_bind_port_min", ports.firstOsd()).set("ms_bind_port_max", ports.lastOsd());
  }

  ConfFile section(String name) {
    text.append(text.isEmpty() ? "[" : "\n[").append(name).append("]\n");
    return this;
  }

  ConfFile set(String key, Object value) {
    text.append(key).append(" = ").append(value).append('\n');
    return this;
  }

  private ConfFile daemonFiles() {
    return path("pid_file", "run/$name.pid").path("log_file", "log/$name.log");
  }

  private ConfFile path(String key, String relative) {
    return set(key, "\"" + host.root() + "/" + relative + "\"");
  }

  void write(HostFolder folder) throws IOException {
    Files.writeString(folder.conf(), text);
    HostFolder.sync(folder.conf());
  }

  /** Names all of today's monitors, so that this host gets in while any one of them is down. */
  static void followMonitors(HostFolder folder, List<InetSocketAddress> monitors)
      throws IOException {
    String line = "mon_host = " + Ports.monHost(monitors);
    edit(folder, text -> text.replaceFirst("(?m)^mon_host = .*$", Matcher.quoteReplacement(line)));
  }

  /** Appends a section for the S3 gateway, unless there is one. */
  static void addGateway(HostFolder folder, HostRecord host, EntityName gateway)
      throws IOException {
    ConfFile added =
        new ConfFile(host)
            .section(gateway.toString())
            .daemonFiles()
            .path("keyring", "$name/keyring");
    added
        .set("s3_host", host.ports().address().getHostAddress())
        .set("s3_port", host.ports().s3().getPort())
        .set("metrics_addr", Ports.text(host.ports().s3Metrics()));
    edit(folder, text -> text.contains("[" + gateway + "]") ? text : text + "\n" + added.text);
  }

  private static void edit(HostFolder folder, UnaryOperator<String> change) throws IOException {
    String text = TextFiles.read(folder.conf());
    String changed = change.apply(text);
    if (!changed.equals(text)) {
      Set<PosixFilePermission> mode = Files.getPosixFilePermissions(folder.conf());
      TextFiles.writeSecret(folder.conf(), changed);
      Files.setPosixFilePermissions(folder.conf(), mode);
    }
  }

  /** After a folder was moved or copied, its daemons must not reach into the old place. */
  static HostRecord followMove(HostFolder folder, HostRecord host) throws IOException {
    if (host.root().equals(folder.root())) {
      return host;
    }
    edit(folder, text -> text.replace("\"" + host.root() + "/", "\"" + folder.root() + "/"));
    HostRecord moved = host.movedTo(folder.root());
    moved.write(folder);
    return moved;
  }
}
