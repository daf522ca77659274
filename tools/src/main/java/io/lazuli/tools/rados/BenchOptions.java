package io.lazuli.tools.rados;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code bench} and {@code cleanup}. */
final class BenchOptions {
  @Option(
      names = {"-t", "--concurrent-ios"},
      paramLabel = "N",
      description = "bench: requests in flight. Default: 16.")
  int concurrency = 16;

  @Option(
      names = {"-O", "--object-size"},
      paramLabel = "SIZE",
      description = "bench: the size of an object. Default: the block size.")
  @Nullable String objectSize;

  @Option(names = "--max-objects", paramLabel = "N", description = "bench: stop after so many.")
  int maxObjects;

  @Option(names = "--run-name", paramLabel = "NAME", description = "bench, cleanup: which run.")
  String runName = "benchmark_last_metadata";

  @Option(names = "--prefix", paramLabel = "TEXT", description = "cleanup: remove by this prefix.")
  @Nullable String prefix;

  @Option(names = "--no-cleanup", description = "bench: keep the objects, for seq and rand.")
  boolean keep;

  @Option(names = "--reuse-bench", description = "bench: overwrite the last run's objects.")
  boolean reuse;

  @Option(names = "--no-verify", description = "bench: do not check what is read.")
  boolean noVerify;

  @Option(names = "--no-hints", description = "bench: send no allocation hints.")
  boolean noHints;

  @Option(names = "--show-time", description = "bench: put the time before each line.")
  boolean showTime;

  @Option(names = "--write-object", description = "bench: write data, as by default.")
  boolean writeData;

  @Option(names = "--write-omap", description = "bench: write omap values.")
  boolean writeOmap;

  @Option(names = "--write-xattr", description = "bench: write xattrs.")
  boolean writeXattr;
}
