package io.lazuli.tools.rados;

import io.lazuli.rados.Pool;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.rados.archive.PoolExport;
import io.lazuli.tools.rados.archive.PoolImport;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code export} and {@code import}: whole pools to and from files. */
final class ArchiveVerbs {
  private static final int BUFFER_BYTES = 1 << 16;

  private ArchiveVerbs() {}

  static void exportPool(RadosCommand command, List<String> arguments) throws IOException {
    String name = arguments.isEmpty() ? "-" : arguments.get(0);
    Pool pool = command.pool();
    try (FileChannel file = Streams.openOutput(name)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file), BUFFER_BYTES);
      PoolExport.write(pool, out, command::failedOne);
      out.flush();
      // The next command may well delete the pool.
      if (!name.equals("-") && Files.isRegularFile(Path.of(name))) {
        file.force(true);
      }
    }
  }

  static void importPool(RadosCommand command, List<String> arguments) throws IOException {
    String name = arguments.get(0);
    try (FileChannel file = Streams.openInput(name)) {
      new PoolImport(
              command.pool(),
              !command.noOverwrite,
              command.dryRun,
              line -> command.out().line(Printer.oneLine(line)))
          .read(Streams.buffered(file), name.equals("-") ? "standard input" : name);
    }
  }
}
