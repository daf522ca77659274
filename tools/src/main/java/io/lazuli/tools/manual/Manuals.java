package io.lazuli.tools.manual;

import io.lazuli.tools.Lazuli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;

/** Run by the build with the folder that is to get {@code lazuli.1} and {@code lazuli.bash}. */
public final class Manuals {
  private Manuals() {}

  public static void main(String[] args) throws IOException {
    CommandLine lazuli = Lazuli.commandLine("help");
    Files.writeString(Path.of(args[0], "lazuli.bash"), AutoComplete.bash("lazuli", lazuli));
    StringBuilder page =
        new StringBuilder(".TH LAZULI 1\n.SH NAME\nlazuli \\- a Ceph-style object store\n");
    appendSections(lazuli, page);
    page.append(".SH SEE ALSO\nThe manual in /usr/share/doc/lazuli.\n");
    Files.writeString(Path.of(args[0], "lazuli.1"), page);
  }

  private static void appendSections(CommandLine command, StringBuilder page) {
    String title = command.getCommandSpec().qualifiedName().toUpperCase(Locale.ROOT);
    page.append(".SH ").append(title).append("\n.nf\n");
    // The zero-width \& keeps a leading dot or quote from being read as a request.
    command
        .getUsageMessage(Ansi.OFF)
        .lines()
        .forEach(
            line ->
                page.append("\\&")
                    .append(line.replace("\\", "\\e").replace("-", "\\-"))
                    .append('\n'));
    page.append(".fi\n");
    command.getSubcommands().values().stream().distinct().forEach(sub -> appendSections(sub, page));
  }
}
