package io.lazuli.device.space;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import io.lazuli.device.MemoryDisk;
import io.lazuli.device.NoSpaceException;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AllocatorTest {
  private static final long MIB = 1 << 20;

  @Property(tries = 20)
  void neverHandsOutABlockTwiceAndCanHandOutTheLastOne(@ForAll long seed) {
    Random random = new Random(seed);
    int blocks = 1 + random.nextInt(100_000);
    BitmapAllocator allocator = new BitmapAllocator((long) blocks * BLOCK_BYTES);
    BitSet used = new BitSet();
    List<Extent> held = new ArrayList<>();
    for (int step = 0; step <= 2000; step++) {
      int free = blocks - used.cardinality();
      assertThat(allocator.freeBytes()).isEqualTo((long) free * BLOCK_BYTES);
      if (free > 0 && (held.isEmpty() || step == 2000 || random.nextBoolean())) {
        long bytes =
            (long) BLOCK_BYTES
                * (step == 2000
                    ? free
                    : 1 + random.nextInt(Math.min(free, 1 << random.nextInt(16))));
        List<Extent> extents =
            allocator.allocate(bytes, (long) random.nextInt(blocks) * BLOCK_BYTES);
        assertThat(Extent.totalLength(extents)).isEqualTo(bytes);
        for (Extent extent : extents) {
          assertThat(
                  used.get(block(extent.offset()), block(extent.end())).isEmpty()
                      && block(extent.end()) <= blocks)
              .isTrue();
          used.set(block(extent.offset()), block(extent.end()));
        }
        held.addAll(extents);
      } else {
        Extent whole = held.remove(random.nextInt(held.size()));
        Extent freed =
            Extent.between(
                whole.offset() + Blocks.roundDown(random.nextLong(whole.length())), whole.end());
        if (freed.offset() > whole.offset()) {
          held.add(Extent.between(whole.offset(), freed.offset()));
        }
        allocator.release(freed);
        used.clear(block(freed.offset()), block(freed.end()));
      }
    }
  }

  private static int block(long offset) {
    return (int) (offset / BLOCK_BYTES);
  }

  @Test
  void prefersOneLongRunToManyHoles() {
    BitmapAllocator allocator = new BitmapAllocator(512 * MIB);
    for (long offset = 0; offset < 400 * MIB; offset += 2 * BLOCK_BYTES) {
      allocator.markUsed(new Extent(offset, BLOCK_BYTES));
    }
    assertThat(allocator.allocate(4 * MIB, 0)).hasSize(1);
  }

  @Test
  void doubleFreeAndDoubleClaimAreCaught() {
    BitmapAllocator allocator = new BitmapAllocator(16 * MIB);
    assertThat(allocator.markUsed(new Extent(0, MIB))).isTrue();
    assertThat(allocator.markUsed(new Extent(MIB / 2, MIB))).isFalse();
    assertThat(allocator.markUsed(new Extent(15 * MIB, 2 * MIB))).isFalse();
    assertThatThrownBy(() -> allocator.release(new Extent(MIB, MIB)))
        .hasMessageContaining("already free");
  }

  @Test
  void worstFragmentationTakesUnderThirtyFiveMebibytesPerTebibyte() {
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    Extent[] oneBlockInEveryPage =
        LongStream.range(0, 8192)
            .mapToObj(page -> new Extent(page * 128 * MIB, BLOCK_BYTES))
            .toArray(Extent[]::new);
    long before = threads.getCurrentThreadAllocatedBytes();
    BitmapAllocator allocator = new BitmapAllocator(1L << 40);
    for (Extent extent : oneBlockInEveryPage) {
      allocator.markUsed(extent);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isBetween(32 * MIB, 35 * MIB);
  }

  @Test
  void dataLeavesTheReserveToMetadata() throws IOException {
    try (SharedSpace space = new SharedSpace(new MemoryDisk(64 * MIB, 1).open(), 16 * MIB)) {
      space.allocateMetadata(4 * MIB);
      space.allocateData(48 * MIB);
      assertThatThrownBy(() -> space.allocateData(BLOCK_BYTES))
          .isInstanceOf(NoSpaceException.class);
      assertThat(Extent.totalLength(space.allocateMetadata(12 * MIB))).isEqualTo(12 * MIB);
      assertThatThrownBy(() -> space.allocateMetadata(BLOCK_BYTES))
          .isInstanceOf(NoSpaceException.class);
    }
  }

  @Test
  void freedSpaceIsDiscardedButNeverAfterItsReuse() throws IOException {
    MemoryDisk disk = new MemoryDisk(MIB, 1);
    BlockDevice device = disk.open();
    try (SharedSpace space = new SharedSpace(device, 0)) {
      for (int round = 0; round < 300; round++) {
        List<Extent> all = space.allocateData(MIB);
        device.write(0, Unpooled.buffer(BLOCK_BYTES).writeZero(BLOCK_BYTES).setByte(0, 7));
        LockSupport.parkNanos(50_000);
        assertThat(disk.peek(0, 1)).containsExactly(7);
        space.release(all);
        assertThat(space.dataAvailableBytes()).isEqualTo(MIB);
      }
    }
    assertThat(disk.bytesDiscarded()).isGreaterThanOrEqualTo(MIB);
  }
}
