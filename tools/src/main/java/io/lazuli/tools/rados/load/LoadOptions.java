package io.lazuli.tools.rados.load;

import io.lazuli.tools.cli.ByteSize;
import picocli.CommandLine.Option;

/** The flags of {@code load-gen}. */
public final class LoadOptions {
  private static final int MAX_OBJECTS = 1_000_000;
  private static final int MAX_OPS = 1024;
  private static final long MAX_OP_BYTES = 64 << 20;
  private static final long MAX_OBJECT_BYTES = 128 << 20;

  @Option(
      names = "--num-objects",
      paramLabel = "N",
      description = "load-gen: how many objects. Default: 200.")
  int objects = 200;

  @Option(
      names = "--min-object-size",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: the smallest. Default: 1K.")
  long minObjectBytes = 1024;

  @Option(
      names = "--max-object-size",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: the largest. Default: 128M.")
  long maxObjectBytes = MAX_OBJECT_BYTES;

  @Option(
      names = "--min-op-len",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: the shortest request. Default: 1K.")
  long minOpBytes = 1024;

  @Option(
      names = "--max-op-len",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: the longest. Default: 2M.")
  long maxOpBytes = 2 << 20;

  @Option(
      names = "--offset-align",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: start requests at multiples of this.")
  long alignment = 1;

  @Option(
      names = "--read-percent",
      paramLabel = "N",
      description = "load-gen: the share of reads. Default: 80.")
  int readPercent = 80;

  @Option(
      names = "--max-ops",
      paramLabel = "N",
      description = "load-gen: requests in flight. Default: 16.")
  int maxOps = 16;

  @Option(
      names = "--max-backlog",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: bytes in flight. Default: 10M.")
  long maxBacklogBytes = 10 << 20;

  @Option(
      names = "--target-throughput",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "load-gen: bytes a second. Default: 5M.")
  long bytesPerSecond = 5 << 20;

  @Option(
      names = "--run-length",
      paramLabel = "SECONDS",
      description = "load-gen: for how long. Default: 60.")
  int seconds = 60;

  /** Refuses the first flag whose value cannot work. */
  public void check() {
    require("--num-objects", objects, 1, MAX_OBJECTS);
    require("--max-object-size", maxObjectBytes, 1, MAX_OBJECT_BYTES);
    require("--min-object-size", minObjectBytes, 1, maxObjectBytes);
    require("--max-op-len", maxOpBytes, 1, MAX_OP_BYTES);
    require("--min-op-len", minOpBytes, 1, maxOpBytes);
    require("--offset-align", alignment, 1, MAX_OBJECT_BYTES);
    require("--read-percent", readPercent, 0, 100);
    require("--max-ops", maxOps, 1, MAX_OPS);
    require("--max-backlog", maxBacklogBytes, 1, 1L << 30);
    require("--target-throughput", bytesPerSecond, 1, 1L << 40);
    require("--run-length", seconds, 1, Integer.MAX_VALUE);
  }

  private static void require(String flag, long value, long least, long most) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          flag + " must be from " + least + " to " + most + ", not " + value);
    }
  }
}
