package io.lazuli.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AlignedBuffersTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @ValueSource(ints = {4 * MIB, 4 * MIB + 1, 6 * MIB, 8 * MIB + 1, 17 * MIB})
  void theFootprintIsWhatThePoolTakes(int bytes) {
    var pool = ((PooledByteBufAllocator) AlignedBuffers.allocator()).metric();
    long before = pool.usedDirectMemory();
    List<ByteBuf> buffers =
        Stream.generate(() -> AlignedBuffers.allocate(bytes)).limit(12).toList();
    long after = pool.usedDirectMemory();
    buffers.forEach(ByteBuf::release);

    // The chunks that the pool had before may have been empty or full.
    assertThat(12 * AlignedBuffers.footprint(bytes)).isBetween(after - before - MIB, after + MIB);
  }
}
