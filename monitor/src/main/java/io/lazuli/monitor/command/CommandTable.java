package io.lazuli.monitor.command;

import io.lazuli.protocol.config.Spelling;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** All commands, by their words. */
public final class CommandTable {
  private final Map<String, Command> byPrefix = new TreeMap<>();

  public CommandTable(List<Command> commands) {
    commands.forEach(this::add);
    add(
        Command.of(
                "mon",
                "get_command_descriptions",
                "Describes every command, for tools.",
                call -> describeAll())
            .local());
  }

  /**
   * The command that was meant.
   *
   * @throws ErrnoException with the nearest name if there is none
   */
  public Command find(Arguments args) {
    Command command = byPrefix.get(args.prefix());
    if (command == null) {
      String typed = args.prefix().substring(0, Math.min(100, args.prefix().length()));
      String hint =
          Spelling.nearest(typed, byPrefix.keySet())
              .map(name -> "; did you mean '" + name + "'?")
              .orElse("");
      throw new ErrnoException(Errno.EINVAL, "command not known: '" + typed + "'" + hint);
    }
    return command;
  }

  /** The manual's table. */
  public String markdown() {
    List<String> rows =
        new ArrayList<>(List.of("| Command | Needs | What it does |", "|---|---|---|"));
    byPrefix.forEach(
        (prefix, command) -> {
          if (prefix.equals(command.prefixes().get(0))) {
            rows.add(command.manualRow());
          }
        });
    return Texts.lines(rows);
  }

  private void add(Command command) {
    for (String prefix : command.prefixes()) {
      if (byPrefix.put(prefix, command) != null) {
        throw new IllegalArgumentException("two commands are called '" + prefix + "'");
      }
    }
  }

  private Reply describeAll() {
    Json all = Json.object();
    int number = 0;
    for (Map.Entry<String, Command> entry : byPrefix.entrySet()) {
      all.put(
          "cmd" + String.valueOf(1000 + number++).substring(1),
          entry.getValue().describe(entry.getKey()));
    }
    return Reply.raw(ByteString.of(Json.write(all, false)));
  }
}
