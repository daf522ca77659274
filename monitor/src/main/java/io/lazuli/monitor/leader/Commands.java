package io.lazuli.monitor.leader;

import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.command.cluster.MonitorCommands;
import io.lazuli.monitor.command.cluster.ServiceCommands;
import io.lazuli.monitor.command.cluster.StatusCommands;
import io.lazuli.monitor.command.cluster.UsageCommands;
import io.lazuli.monitor.command.osd.BalancerCommands;
import io.lazuli.monitor.command.osd.BlocklistCommands;
import io.lazuli.monitor.command.osd.CrushCommands;
import io.lazuli.monitor.command.osd.MapCommands;
import io.lazuli.monitor.command.osd.OsdCommands;
import io.lazuli.monitor.command.osd.PgCommands;
import io.lazuli.monitor.command.osd.PolicyCommands;
import io.lazuli.monitor.command.osd.RuleCommands;
import io.lazuli.monitor.command.osd.TreeCommands;
import io.lazuli.monitor.command.pool.ApplicationCommands;
import io.lazuli.monitor.command.pool.PoolCommands;
import io.lazuli.monitor.command.pool.ProfileCommands;
import io.lazuli.monitor.command.settings.AuthCommands;
import io.lazuli.monitor.command.settings.ConfigCommands;
import io.lazuli.monitor.command.settings.ConfigKeyCommands;
import io.lazuli.monitor.command.settings.HostCommands;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Assembles the commands of all areas. */
public final class Commands {
  private Commands() {}

  /**
   * The table; {@code ceph config} knows these settings besides the monitor's and the protocol's.
   */
  public static CommandTable table(Collection<Setting<?>> otherSettings) {
    List<Setting<?>> settings = new ArrayList<>(otherSettings);
    settings.addAll(ProtocolSettings.ALL);
    settings.addAll(MonitorSettings.ALL);
    return new CommandTable(
        Stream.of(
                StatusCommands.all(),
                UsageCommands.all(),
                MonitorCommands.all(),
                ServiceCommands.all(),
                AuthCommands.all(),
                HostCommands.all(),
                new ConfigCommands(settings).all(),
                ConfigKeyCommands.all(),
                PoolCommands.all(),
                ApplicationCommands.all(),
                ProfileCommands.all(),
                OsdCommands.all(),
                PolicyCommands.all(),
                BlocklistCommands.all(),
                MapCommands.all(),
                TreeCommands.all(),
                CrushCommands.all(),
                RuleCommands.all(),
                BalancerCommands.all(),
                PgCommands.all())
            .flatMap(List::stream)
            .toList());
  }

  /** The answer to a command that was refused by an exception; rethrows what is no refusal. */
  public static CommandResult refusal(RuntimeException cause) {
    boolean isBadInput =
        cause instanceof IllegalArgumentException || cause instanceof ConfigException;
    if (!isBadInput && !(cause instanceof ErrnoException)) {
      throw cause;
    }
    String message = String.valueOf(cause.getMessage());
    // It quotes what the client sent, which may be long or hold control characters.
    String line = message.substring(0, Math.min(message.length(), 1000)).replaceAll("\\p{Cc}", "?");
    return CommandResult.failure(
        cause instanceof ErrnoException known ? known.errno() : Errno.EINVAL, line);
  }
}
