package io.lazuli.bluestore.engine;

import io.lazuli.device.MemoryDisk;
import io.lazuli.zoned.TestDisk;
import java.io.IOException;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The soak is this test with {@code -Dlazuli.cuts=10000}. */
class PowerCutTest {
  private static final int CUTS_PER_SEED = 50;

  static LongStream seeds() {
    long first = Long.getLong("lazuli.seed", 0);
    return LongStream.range(first, first + Integer.getInteger("lazuli.cuts", 300) / CUTS_PER_SEED);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void acknowledgedTransactionsSurviveWholeAndOthersWholeOrNotAtAll(long seed) throws IOException {
    // On so small a disk, RocksDB flushes and compacts often, into space that data has just left.
    MemoryDisk disk = new MemoryDisk(64 << 20, seed);
    new PowerCutRun(
            new TestDisk(seed % 2 == 0 ? disk : disk.rotational(), TestDisk.Form.PLAIN), seed)
        .run(CUTS_PER_SEED);
  }
}
