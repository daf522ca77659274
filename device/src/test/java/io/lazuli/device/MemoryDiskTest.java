package io.lazuli.device;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryDiskTest {
  @Test
  void powerCutKeepsFlushedWritesAndLosesKeepsOrTearsTheRest() throws IOException {
    Set<String> outcomes = new HashSet<>();
    for (int seed = 0; seed < 200; seed++) {
      MemoryDisk disk = new MemoryDisk(1 << 20, new SplittableRandom(seed).nextLong());
      BlockDevice device = disk.open();
      device.write(0, filled(1));
      device.flush();
      device.write(BLOCK_BYTES, filled(2));
      disk.cutPowerAfterWrites(0);
      assertThatThrownBy(() -> device.write(2 * BLOCK_BYTES, filled(3)))
          .hasMessageContaining("power");
      assertThat(disk.peek(0, BLOCK_BYTES)).containsOnly(1);
      outcomes.add(outcome(disk, 1) + " then " + outcome(disk, 2));
    }
    assertThat(outcomes)
        .contains("lost then lost", "kept then kept", "lost then kept", "torn then kept");
  }

  @Test
  void failedFlushEndsAllWriting() throws IOException {
    MemoryDisk disk = new MemoryDisk(1 << 20, 1);
    BlockDevice device = disk.open();
    disk.failNextFlush();
    assertThatThrownBy(device::flush).hasMessageContaining("flush failed");
    assertThatThrownBy(device::flush).hasMessageContaining("after a failed flush");
    assertThatThrownBy(() -> device.write(0, filled(1)))
        .hasMessageContaining("after a failed flush");
  }

  private static String outcome(MemoryDisk disk, int block) {
    byte[] bytes = disk.peek((long) block * BLOCK_BYTES, BLOCK_BYTES);
    long written = IntStream.range(0, BLOCK_BYTES).filter(i -> bytes[i] != 0).count();
    return written == 0 ? "lost" : written == BLOCK_BYTES ? "kept" : "torn";
  }

  private static ByteBuf filled(int value) {
    byte[] bytes = new byte[BLOCK_BYTES];
    Arrays.fill(bytes, (byte) value);
    return Unpooled.wrappedBuffer(bytes);
  }
}
