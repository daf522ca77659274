package io.lazuli.tools;

import io.lazuli.tools.bench.BenchCommand;
import io.lazuli.tools.ceph.CephCommand;
import io.lazuli.tools.cli.ErrorLine;
import io.lazuli.tools.cli.Logging;
import io.lazuli.tools.cluster.DownCommand;
import io.lazuli.tools.cluster.HostCommand;
import io.lazuli.tools.cluster.UpCommand;
import io.lazuli.tools.daemon.MonCommand;
import io.lazuli.tools.daemon.OsdCommand;
import io.lazuli.tools.daemon.S3Command;
import io.lazuli.tools.device.DeviceCommand;
import io.lazuli.tools.rados.RadosCommand;
import io.lazuli.tools.rbd.NbdCommand;
import io.lazuli.tools.rbd.RbdCommand;
import io.lazuli.tools.s3.S3AdminCommand;
import io.lazuli.tools.store.FsckCommand;
import io.lazuli.tools.store.ObjectsCommand;
import io.lazuli.tools.zones.ZonesCommand;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The {@code lazuli} command: finds the sub-command and turns its outcome into an exit code. */
public final class Lazuli {
  private static final Set<String> SERVERS = Set.of("mon", "osd", "s3", "nbd");

  private Lazuli() {}

  /** Suppliers, so that a run loads and inspects only the sub-command that it names. */
  private static Map<String, Supplier<Object>> subcommands() {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("up", () -> new UpCommand());
    commands.put("down", () -> new DownCommand());
    commands.put("rados", () -> new RadosCommand());
    commands.put("ceph", () -> new CephCommand());
    commands.put("rbd", () -> new RbdCommand());
    commands.put("nbd", () -> new NbdCommand());
    commands.put("s3-admin", () -> new S3AdminCommand());
    commands.put("fsck", () -> new FsckCommand());
    commands.put("objects", () -> new ObjectsCommand());
    commands.put("zones", () -> new ZonesCommand());
    commands.put("bench", () -> new BenchCommand());
    commands.put("host", () -> new HostCommand());
    commands.put("device", () -> new DeviceCommand());
    commands.put("mon", () -> new MonCommand());
    commands.put("osd", () -> new OsdCommand());
    commands.put("s3", () -> new S3Command());
    commands.put("help", () -> new CommandLine.HelpCommand());
    return commands;
  }

  public static void main(String[] args) {
    String first = args.length > 0 ? args[0] : "help";
    if (!SERVERS.contains(first)) {
      Logging.silenceUnlessAsked();
    }
    System.exit(commandLine(first).execute(args.length > 0 ? args : new String[] {"--help"}));
  }

  /** The command with the sub-command of this name, or with all of them if there is none such. */
  public static CommandLine commandLine(String first) {
    Map<String, Supplier<Object>> commands = subcommands();
    if (commands.containsKey(first) && !first.equals("help")) {
      commands.keySet().retainAll(Set.of(first));
    }
    CommandLine line = new CommandLine(topLevel());
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    // An object may be named @anything.
    line.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
    line.setParameterExceptionHandler(new ErrorLine())
        .setExecutionExceptionHandler(new ErrorLine());
    return line;
  }

  private static CommandSpec topLevel() {
    CommandSpec spec = CommandSpec.create().name("lazuli").mixinStandardHelpOptions(true);
    spec.version("lazuli " + Lazuli.class.getPackage().getImplementationVersion());
    spec.usageMessage()
        .description("A Ceph-style object store. Start with: lazuli up")
        .footer(
            "%nExit codes: 0 done, 2 wrong usage, any other a failure named on standard error.");
    return spec;
  }
}
