package io.lazuli.tools.manual;

import io.lazuli.tools.Lazuli;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Verb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Run by the build with the folder that is to get {@code lazuli.1} and {@code lazuli.bash}. */
public final class Manuals {
  private Manuals() {}

  public static void main(String[] args) throws IOException {
    Files.writeString(Path.of(args[0], "lazuli.1"), manPage(Lazuli.commandLine("help")));
    Files.writeString(Path.of(args[0], "lazuli.bash"), completion(Lazuli.commandLine("help")));
  }

  private static String manPage(CommandLine lazuli) {
    StringBuilder page =
        new StringBuilder(".TH LAZULI 1\n.SH NAME\nlazuli \\- a Ceph-style object store\n");
    appendSections(lazuli, page);
    return page.append(".SH SEE ALSO\nThe manual in /usr/share/doc/lazuli.\n").toString();
  }

  private static void appendSections(CommandLine command, StringBuilder page) {
    String title = command.getCommandSpec().qualifiedName().toUpperCase(Locale.ROOT);
    page.append(".SH ").append(title).append("\n.nf\n");
    command.getUsageMessage(Ansi.OFF).lines().forEach(line -> page.append(literal(line)));
    page.append(".fi\n");
    for (Verb<?> verb : verbsOf(command)) {
      page.append(".TP\n")
          .append(literal(verb.words() + " " + verb.arguments()))
          .append(literal(verb.summary()));
    }
    command.getSubcommands().values().stream().distinct().forEach(sub -> appendSections(sub, page));
  }

  /** The zero-width character keeps a leading dot or quote from being read as a request. */
  private static String literal(String line) {
    return "\\&" + line.replace("\\", "\\e").replace("-", "\\-") + "\n";
  }

  /** Verbs are no sub-commands to picocli, so they are offered as a first argument. */
  private static String completion(CommandLine lazuli) {
    for (CommandLine command : lazuli.getSubcommands().values()) {
      List<String> firstWords =
          verbsOf(command).stream()
              .map(verb -> verb.words().split("[ |]", 2)[0])
              .distinct()
              .toList();
      if (!firstWords.isEmpty()) {
        command
            .getCommandSpec()
            .addPositional(
                PositionalParamSpec.builder()
                    .index("0")
                    .paramLabel("VERB")
                    .completionCandidates(firstWords)
                    .build());
      }
    }
    return AutoComplete.bash("lazuli", lazuli);
  }

  private static List<? extends Verb<?>> verbsOf(CommandLine command) {
    Object implementation = command.getCommand();
    return implementation instanceof ClientCommand client ? client.verbs() : List.of();
  }
}
