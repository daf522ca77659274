package io.lazuli.tools.cluster;

import io.lazuli.tools.cli.DefaultCluster;
import io.lazuli.tools.host.HostFolder;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The last argument of every command here, and its help flag. */
final class FolderArgument {
  @Parameters(
      index = "+",
      arity = "0..1",
      paramLabel = "DIR",
      description = "The cluster's folder on this host. Default: ${DEFAULT-VALUE}")
  private Path folder = DefaultCluster.folder();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  HostFolder resolve() throws IOException {
    HostFolder resolved = HostFolder.at(folder);
    resolved.requireWritable();
    return resolved;
  }
}
