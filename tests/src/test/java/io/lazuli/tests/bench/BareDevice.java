package io.lazuli.tests.bench;

import static io.lazuli.tests.bench.Suites.LARGE;
import static io.lazuli.tests.bench.Suites.SMALL;

import io.lazuli.tests.harness.Scratch;
import java.nio.file.Path;
import java.time.Duration;

/** The limit: fio with O_DIRECT on a filled file of the disk that the clusters' devices share. */
final class BareDevice {
  private static final Duration TIME = Duration.ofSeconds(2);

  private BareDevice() {}

  static String table() {
    Path scratch = Scratch.onDisk();
    try {
      Path file = scratch.resolve("device");
      on(file).with("--end_fsync=1").run("write", LARGE, 16);
      return Tables.heading("fio on the bare device", "Operations/s")
          + row(
              "4 KiB writes, depth 128, a flush for each 128",
              on(file).lasting(TIME).with("--fdatasync=128").run("randwrite", SMALL, 128))
          + row(
              "4 KiB writes, depth 1, a flush for each",
              on(file).lasting(TIME).with("--fdatasync=1").run("randwrite", SMALL, 1))
          + row("4 KiB random reads, depth 128", on(file).lasting(TIME).run("randread", SMALL, 128))
          + row("4 MiB writes", on(file).with("--end_fsync=1").run("write", LARGE, 16))
          + row("4 MiB reads", on(file).run("read", LARGE, 16));
    } finally {
      Scratch.delete(scratch);
    }
  }

  private static Fio on(Path file) {
    return Fio.onFile(file, "512M");
  }

  private static String row(String name, Load load) {
    return Tables.line(name, Tables.number(load.rate()));
  }
}
