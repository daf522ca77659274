package io.lazuli.tools;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code lazuli} command: finds the sub-command and turns its outcome into an exit code. */
@Command(
    name = "lazuli",
    description = "A Ceph-style object store.",
    mixinStandardHelpOptions = true)
public final class Lazuli {
  private Lazuli() {}

  /** Suppliers, so that a run loads and inspects only the sub-command that it names. */
  private static Map<String, Supplier<Object>> subcommands() {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("help", () -> new CommandLine.HelpCommand());
    return commands;
  }

  public static void main(String[] args) {
    CommandLine line = new CommandLine(new Lazuli());
    Map<String, Supplier<Object>> commands = subcommands();
    if (args.length > 0 && !args[0].equals("help") && commands.containsKey(args[0])) {
      commands.keySet().retainAll(java.util.Set.of(args[0]));
    }
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    System.exit(line.execute(args));
  }
}
