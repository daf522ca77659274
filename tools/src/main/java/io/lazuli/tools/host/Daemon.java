package io.lazuli.tools.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.tools.daemon.DaemonCommand;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** One background process of a host's folder, known between commands by its pid file. */
public record Daemon(HostFolder folder, EntityName name) {

  private Path pidFile() {
    return folder.runFolder().resolve(name + ".pid");
  }

  private Path readyFile() {
    return Path.of(pidFile() + DaemonCommand.READY_SUFFIX);
  }

  /** Whether the process serves. The monitors cannot say: after a kill they still show it up. */
  boolean isReady() {
    try {
      return Files.readString(readyFile()).equals(Files.readString(pidFile()));
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Removes the files of a process that has ended. */
  void forget() throws IOException {
    Files.deleteIfExists(readyFile());
    Files.deleteIfExists(pidFile());
  }

  /** What the process wrote outside its log: the reason why it stopped, if it gave one. */
  private Path outputFile() {
    return folder.logFolder().resolve(name + ".out");
  }

  private String subcommand() {
    return name.type() == EntityType.CLIENT ? name.id() : name.type().word();
  }

  /** The running process. Pids are reused, so it must also have been given this ceph.conf. */
  public Optional<ProcessHandle> process() {
    try {
      long pid = Long.parseLong(Files.readString(pidFile()).strip());
      Path proc = Path.of("/proc", Long.toString(pid));
      List<String> words =
          List.of(new String(Files.readAllBytes(proc.resolve("cmdline")), UTF_8).split("\0", -1));
      Path workingFolder = proc.resolve("cwd");
      boolean isOurs =
          words.contains(subcommand())
              && words.contains(name.id())
              && words.stream().anyMatch(word -> isOurConf(workingFolder.resolve(word)));
      return isOurs ? ProcessHandle.of(pid) : Optional.empty();
    } catch (IOException | NumberFormatException notRunning) {
      return Optional.empty();
    }
  }

  private boolean isOurConf(Path path) {
    try {
      return Files.isSameFile(path, folder.conf());
    } catch (IOException noSuchFile) {
      return false;
    }
  }

  /** Starts the process in a session of its own, which outlives this command and its terminal. */
  Process start() throws IOException {
    String launcher = System.getProperty("lazuli.launcher");
    if (launcher == null) {
      throw new IOException("daemons can be started only through bin/lazuli");
    }
    forget();
    Files.createDirectories(folder.logFolder());
    Process process =
        new ProcessBuilder(
                "setsid", launcher, subcommand(), "-c", folder.conf().toString(), "-i", name.id())
            .directory(folder.logFolder().toFile())
            .redirectInput(new File("/dev/null"))
            .redirectOutput(outputFile().toFile())
            .redirectErrorStream(true)
            .start();
    try {
      Files.writeString(pidFile(), process.pid() + "\n");
    } catch (IOException e) {
      process.destroyForcibly();
      throw e;
    }
    return process;
  }

  /** Why the process ended, in its own last words. */
  String lastWords(int exitCode) throws IOException {
    String output = new String(Files.readAllBytes(outputFile()), UTF_8);
    String prefix = "lazuli " + subcommand() + ": ";
    return output
        .lines()
        .filter(line -> line.startsWith(prefix))
        .reduce((earlier, later) -> later)
        .map(line -> line.substring(prefix.length()).replace(name + ": ", ""))
        .orElse("exit code " + exitCode + "; see " + outputFile());
  }
}
