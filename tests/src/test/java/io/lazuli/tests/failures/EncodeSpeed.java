package io.lazuli.tests.failures;

import io.lazuli.osd.erasure.coding.ReedSolomon;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.Stream;

/** Prints the coder's speed at 4+2, measured as {@code tests/src/test/c/isal_encode.c} does. */
public final class EncodeSpeed {
  private static final int ROUNDS = 7;
  private static final int ROUND_BYTES = 1 << 30;

  private EncodeSpeed() {}

  public static void main(String[] args) {
    ReedSolomon code = ReedSolomon.of(4, 2);
    ByteBufAllocator allocator = Msgr2Messenger.alignedAllocator();
    for (int length : List.of(4 << 10, 64 << 10, 1 << 20)) {
      List<ByteBuf> data =
          Stream.generate(() -> allocator.directBuffer(length).writeZero(length)).limit(4).toList();
      double best = 0;
      for (int round = 0; round < ROUNDS; round++) {
        long start = cpuNanos();
        for (int done = 0; done < ROUND_BYTES; done += data.size() * length) {
          code.encode(data, allocator).forEach(ByteBuf::release);
        }
        best = Math.max(best, 1e9 / (cpuNanos() - start));
      }
      System.out.printf("%d KiB shards: %.1f GiB/s%n", length >> 10, best);
    }
  }

  private static long cpuNanos() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
