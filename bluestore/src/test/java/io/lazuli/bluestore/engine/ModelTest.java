package io.lazuli.bluestore.engine;

import io.lazuli.device.MemoryDisk;
import io.lazuli.zoned.TestDisk;
import java.io.IOException;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ModelTest {
  static LongStream seeds() {
    long first = Long.getLong("lazuli.seed", 0);
    return LongStream.range(first, first + Integer.getInteger("lazuli.seeds", 6));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void everyReadMatchesTheModel(long seed) throws IOException {
    MemoryDisk disk = new MemoryDisk(256 << 20, seed);
    new ModelRun(new TestDisk(seed % 2 == 0 ? disk : disk.rotational(), TestDisk.Form.PLAIN), seed)
        .run(3000);
  }
}
