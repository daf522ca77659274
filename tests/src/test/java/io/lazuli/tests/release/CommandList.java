package io.lazuli.tests.release;

import static io.lazuli.rados.Rados.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import io.lazuli.tests.harness.TestCluster;
import io.lazuli.tools.Lazuli;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Verb;
import io.lazuli.tools.daemon.AllSettings;
import java.io.IOException;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Everything that a script may say to Lazuli, as one line for each thing that is allowed, so that
 * an addition only ever adds lines.
 */
final class CommandList {
  private final SortedSet<String> lines = new TreeSet<>();

  private CommandList() {}

  static SortedSet<String> ofToday() throws IOException {
    CommandList list = new CommandList();
    list.addCommand("lazuli", Lazuli.commandLine("help"));
    AllSettings.byPart().values().stream()
        .flatMap(List::stream)
        .forEach(setting -> list.lines.add("ceph.conf " + setting.name()));
    try (Rados rados = Rados.connect(TestCluster.sharedLazuli().conf())) {
      Command describe = Command.of("get_command_descriptions");
      list.addDaemon("ceph", await(rados.cluster().command(describe)));
      list.addDaemon("ceph tell osd.N", await(rados.cluster().tellOsd(0, describe)));
    }
    return list.lines;
  }

  private void addCommand(String words, CommandLine command) {
    lines.add(words);
    for (OptionSpec option : command.getCommandSpec().options()) {
      for (String name : option.names()) {
        if (option.arity().min() == 0) {
          lines.add(words + " " + name);
        }
        if (option.arity().max() > 0) {
          lines.add(words + " " + name + " VALUE");
        }
      }
    }
    command
        .getCommandSpec()
        .positionalParameters()
        .forEach(parameter -> lines.add(words + " argument " + (parameter.index().min() + 1)));
    Object implementation = command.getCommand();
    if (implementation instanceof ClientCommand client) {
      client.verbs().forEach(verb -> addVerb(words, verb));
    }
    command.getSubcommands().forEach((name, sub) -> addCommand(words + " " + name, sub));
  }

  private void addVerb(String words, Verb<?> verb) {
    List<String> arguments = List.of(verb.arguments().split(" ", -1));
    long most = arguments.stream().filter(name -> !name.isEmpty()).count();
    long least = most - arguments.stream().filter(name -> name.startsWith("[")).count();
    for (String alias : verb.words().split("\\|", -1)) {
      for (long count = least; count <= most; count++) {
        lines.add(words + " " + alias + " ARG".repeat((int) count));
      }
    }
  }

  private void addDaemon(String tool, CommandReply descriptions) throws IOException {
    for (JsonNode command : new ObjectMapper().readTree(descriptions.orThrow().toUtf8())) {
      String words = tool;
      int position = 0;
      for (JsonNode part : command.get("sig")) {
        if (part.isTextual()) {
          words += " " + part.asText();
        } else {
          boolean isSwitch = part.path("type").asText().equals("CephBool");
          addParameter(words + (isSwitch ? " --" : " " + ++position + ":"), part);
        }
      }
      lines.add(words);
    }
  }

  private void addParameter(String before, JsonNode parameter) {
    String line = before + parameter.get("name").asText();
    lines.add(line);
    if (!parameter.path("req").asBoolean(true)) {
      lines.add(line + " left out");
    }
    if (parameter.has("strings")) {
      for (String choice : parameter.get("strings").asText().split("\\|", -1)) {
        lines.add(line + "=" + choice);
      }
    }
  }
}
