package io.lazuli.tests.bench;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.osd.erasure.coding.ReedSolomon;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Scratch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The erasure coder at 4+2, beside ISA-L called from {@code tests/src/test/c/isal_encode.c}. */
final class EncodeSpeed {
  private static final int ROUNDS = 7;
  private static final int ROUND_BYTES = 1 << 30;
  private static final double TARGET = 0.9;

  private EncodeSpeed() {}

  static String table() {
    StringBuilder table =
        Tables.heading("Encoding 4+2, GiB/s", "Lazuli", "ISA-L from C", "Ratio", "Target", "Met");
    for (String line : fromC()) {
      String[] bytesAndRate = line.split(" ", -1);
      int shardBytes = Integer.parseInt(bytesAndRate[0]);
      table.append(
          Tables.rateLine(
              (shardBytes >> 10) + " KiB shards",
              bestGibPerSecond(shardBytes),
              Double.parseDouble(bytesAndRate[1]),
              TARGET));
    }
    return table.toString();
  }

  private static List<String> fromC() {
    Path scratch = Scratch.onDisk();
    try {
      Path program = scratch.resolve("isal_encode");
      Path source = Checkout.path("tests/src/test/c/isal_encode.c");
      Command.of("gcc", "-O2", "-o", program, source, "-l:libisal.so.2").ok();
      return Command.of(program).ok().out().lines().toList();
    } finally {
      Scratch.delete(scratch);
    }
  }

  private static double bestGibPerSecond(int shardBytes) {
    ReedSolomon code = ReedSolomon.of(4, 2);
    ByteBufAllocator allocator = AlignedBuffers.allocator();
    List<ByteBuf> data =
        Stream.generate(() -> allocator.directBuffer(shardBytes).writeZero(shardBytes))
            .limit(4)
            .toList();
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
      long start = cpuNanos();
      for (int done = 0; done < ROUND_BYTES; done += data.size() * shardBytes) {
        code.encode(data, allocator).forEach(ByteBuf::release);
      }
      best = Math.max(best, 1e9 / (cpuNanos() - start));
    }
    data.forEach(ByteBuf::release);
    return best;
  }

  private static long cpuNanos() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
