package io.lazuli.tools.ceph;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import io.lazuli.rados.admin.LogEntry;
import io.lazuli.rados.admin.Subscription;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.client.Times;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Sends one command and prints the answer. The exit code is the errno, as with the stock tool. */
@CommandLine.Command(
    name = "ceph",
    description = "Inspect and manage the cluster, in the words of the stock ceph command.",
    customSynopsis = {
      "lazuli ceph [OPTIONS] COMMAND...",
      "       lazuli ceph [OPTIONS] tell osd.N|osd.*|mon.NAME|mon.*|PG COMMAND...",
      "       lazuli ceph [OPTIONS] pg PG query",
      "       lazuli ceph [OPTIONS] ping mon.NAME"
    },
    footer = "%n'lazuli ceph help [WORDS]' lists the commands that the cluster knows.",
    sortOptions = false,
    usageHelpWidth = 100)
public final class CephCommand extends ClientCommand {
  private @Nullable CommandSpec spec;

  @Parameters(hidden = true)
  private List<String> words = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      description = "Show this help, or after words, their commands.")
  private boolean help;

  @Option(
      names = {"-s", "--status"},
      description = "Show the cluster's status.")
  private boolean status;

  @Option(
      names = {"-w", "--watch", "--watch-info"},
      description = "Then follow the cluster log.")
  private boolean watch;

  @Option(names = "--watch-debug", description = "Follow it with its debug lines.")
  private boolean watchDebug;

  @Option(names = "--watch-sec", description = "Follow security events and worse.")
  private boolean watchSecurity;

  @Option(names = "--watch-warn", description = "Follow warnings and errors.")
  private boolean watchWarnings;

  @Option(names = "--watch-error", description = "Follow errors.")
  private boolean watchErrors;

  @Option(
      names = {"-W", "--watch-channel"},
      paramLabel = "NAME",
      description = "Follow this channel: cluster (the default), audit or *.")
  private @Nullable String channel;

  @Option(
      names = {"-f", "--format"},
      paramLabel = "FORMAT",
      description = "plain, json or json-pretty.")
  private @Nullable String format;

  @Option(
      names = {"-i", "--in-file"},
      paramLabel = "FILE",
      description = "The command's input.")
  private @Nullable String inputFile;

  @Option(
      names = {"-o", "--out-file"},
      paramLabel = "FILE",
      description = "Where its output goes.")
  private String outputFile = "-";

  public CephCommand() {
    super("ceph");
  }

  /** Flags such as {@code --size 3} belong to the cluster's commands. */
  @Spec
  void passOnUnknownFlags(CommandSpec command) {
    spec = command;
    command
        .parser()
        .unmatchedOptionsArePositionalParams(true)
        .posixClusteredShortOptionsAllowed(false);
  }

  @Override
  protected int run() throws IOException {
    if (help && words.isEmpty() && spec != null) {
      out().text(spec.commandLine().getUsageMessage());
      return 0;
    }
    Optional<LogEntry.Level> level = watchedLevel();
    if (status || level.isPresent()) {
      if (!words.isEmpty()) {
        throw new IllegalArgumentException("-s and -w take no command");
      }
      int code = send(Target.monitors(rados().cluster()), Command.of("status"));
      return code == 0 && level.isPresent() ? follow(level.get()) : code;
    }
    if (words.isEmpty()) {
      throw new IllegalArgumentException("say what to do; 'lazuli ceph help' lists the commands");
    }
    return dispatch();
  }

  private int dispatch() throws IOException {
    String first = words.get(0);
    if (first.equals("ping") && words.size() == 2 && words.get(1).startsWith("mon.")) {
      for (String monitor : Target.monitorNames(rados().cluster(), words.get(1))) {
        out().line(await(rados().cluster().ping(monitor)).toUtf8().strip());
      }
      return 0;
    }
    if (first.equals("tell")) {
      if (words.size() < (help ? 2 : 3)) {
        throw new IllegalArgumentException("usage: tell osd.N|osd.*|mon.NAME|mon.*|PG COMMAND...");
      }
      return tell(Target.parse(rados().cluster(), words.get(1)), words.subList(2, words.size()));
    }
    if (first.equals("pg") && words.size() > 2 && Parameter.isPg(words.get(1))) {
      return execute(Target.pg(rados().cluster(), words.get(1)), words.subList(2, words.size()));
    }
    return execute(Target.monitors(rados().cluster()), words);
  }

  /** Goes on past a daemon that fails, and gives the last failure's code. */
  private int tell(List<Target> targets, List<String> command) throws IOException {
    int lastCode = 0;
    for (Target target : targets) {
      int code;
      try {
        if (targets.size() > 1) {
          out().text(target.name() + ": ");
        }
        code = execute(target, command);
      } catch (RadosException e) {
        complain(String.valueOf(e.getMessage()));
        code = e.code();
      }
      lastCode = code == 0 ? lastCode : code;
    }
    return lastCode;
  }

  private int execute(Target target, List<String> command) throws IOException {
    Catalog catalog = Catalog.parse(target.send(Command.of("get_command_descriptions")).orThrow());
    if (help || command.get(0).equals("help")) {
      catalog.describe(help ? command : command.subList(1, command.size()), out());
      return 0;
    }
    return send(target, catalog.match(command));
  }

  private int send(Target target, Command words) throws IOException {
    Command command = format == null ? words : words.with("format", format);
    if (inputFile != null) {
      command = command.withInput(Streams.readValue(inputFile));
    }
    CommandReply reply = target.send(command);
    if (reply.code() == 0 || !reply.output().isEmpty()) {
      print(reply.output());
    }
    String remark = reply.status().strip();
    if (reply.code() != 0) {
      Errno errno = Errno.of(reply.code());
      Printer.remark("Error " + errno + ": " + (remark.isEmpty() ? errno.description() : remark));
    } else if (!remark.isEmpty()) {
      Printer.remark(remark);
    }
    return reply.code();
  }

  private void print(Bytes output) throws IOException {
    if (outputFile.equals("-")) {
      out().bytes(output);
      if (!output.isEmpty() && output.asBuffer().getByte(output.length() - 1) != '\n') {
        out().line("");
      }
      out().flush();
    } else {
      createPrivately(Path.of(outputFile));
      Streams.writeValue(outputFile, output);
    }
  }

  /** The output of {@code auth} commands is secret. */
  private void createPrivately(Path file) throws IOException {
    if (words.contains("auth") && !Files.exists(file)) {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }
  }

  private Optional<LogEntry.Level> watchedLevel() {
    if (watchDebug) {
      return Optional.of(LogEntry.Level.DEBUG);
    } else if (watchSecurity) {
      return Optional.of(LogEntry.Level.SECURITY);
    } else if (watchWarnings) {
      return Optional.of(LogEntry.Level.WARN);
    } else if (watchErrors) {
      return Optional.of(LogEntry.Level.ERROR);
    }
    return watch || channel != null ? Optional.of(LogEntry.Level.INFO) : Optional.empty();
  }

  /** Ends only with the process, or when nobody reads the output any more. */
  private int follow(LogEntry.Level level) {
    String wanted = channel == null ? "cluster" : channel;
    CompletableFuture<Integer> ended = new CompletableFuture<>();
    Subscription log =
        rados()
            .cluster()
            .followLog(
                level,
                entry -> {
                  try {
                    if (wanted.equals("*") || wanted.equals(entry.channel())) {
                      out().line(describe(entry));
                      out().flush();
                    }
                  } catch (UncheckedIOException e) {
                    ended.completeExceptionally(e);
                  }
                });
    try (log) {
      return await(ended);
    }
  }

  private static String describe(LogEntry entry) {
    String level =
        switch (entry.level()) {
          case DEBUG -> "DBG";
          case INFO -> "INF";
          case SECURITY -> "SEC";
          case WARN -> "WRN";
          case ERROR -> "ERR";
        };
    return Printer.oneLine(
        Times.stamp(entry.time()) + " " + entry.source() + " [" + level + "] " + entry.message());
  }
}
