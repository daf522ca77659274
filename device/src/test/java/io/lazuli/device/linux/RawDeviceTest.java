package io.lazuli.device.linux;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.Pointer;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RawDeviceTest {
  private static final int SIZE = 16 << 20;

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void createFile() throws IOException {
    file = folder.resolve("block");
    resize(SIZE);
  }

  private void resize(long size) throws IOException {
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(size);
    }
  }

  static Stream<AioCalls> kernelInterfaces() {
    return Stream.of(AioCalls.load(), new AioCalls.Syscalls(), new Unreliable());
  }

  @ParameterizedTest
  @MethodSource("kernelInterfaces")
  void batchesLargerThanTheQueueRoundTripInEveryKindOfBuffer(AioCalls calls) throws IOException {
    byte[] expected = new byte[SIZE];
    Random random = new Random(1);
    List<ByteBuf> buffers = new ArrayList<>();
    try (RawDevice device = new RawDevice(Descriptor.claim(file), calls)) {
      IoBatch[] writes = {new IoBatch(), new IoBatch()};
      for (int offset = 0; offset < SIZE / 2; ) {
        byte[] bytes = new byte[(1 + random.nextInt(3)) * BLOCK_BYTES];
        random.nextBytes(bytes);
        System.arraycopy(bytes, 0, expected, offset, bytes.length);
        buffers.add(buffer(random, bytes.length).writeBytes(bytes));
        writes[offset / (SIZE / 4)].write(offset, buffers.get(buffers.size() - 1));
        offset += bytes.length + random.nextInt(2) * BLOCK_BYTES;
      }
      CompletableFuture<Void> submitted = device.submit(writes[0]);
      device.run(writes[1]);
      submitted.join();
      device.flush();
      assertThat(buffers).allMatch(buffer -> buffer.refCnt() == 0);
      assertThat(Arrays.mismatch(Files.readAllBytes(file), expected)).isEqualTo(-1);

      IoBatch reads = new IoBatch();
      Map<Integer, ByteBuf> into = new HashMap<>();
      for (int offset = 0; offset < SIZE / 2; offset += (2 + random.nextInt(2)) * BLOCK_BYTES) {
        into.put(offset, buffer(random, 2 * BLOCK_BYTES));
        reads.read(offset, into.get(offset), 2 * BLOCK_BYTES);
      }
      device.submit(reads).join();
      into.forEach(
          (offset, found) ->
              assertThat(found)
                  .isEqualTo(Unpooled.wrappedBuffer(expected, offset, 2 * BLOCK_BYTES)));
      assertThat(into.values()).allMatch(ByteBuf::release);
    }
  }

  private static ByteBuf buffer(Random random, int length) {
    return switch (random.nextInt(length > BLOCK_BYTES ? 4 : 3)) {
      case 0 -> AlignedBuffers.allocate(length);
      case 1 -> Unpooled.buffer(length);
      case 2 -> AlignedBuffers.allocate(length + 1).slice(1, length).clear();
      default ->
          Unpooled.wrappedBuffer(
                  AlignedBuffers.allocate(BLOCK_BYTES).writerIndex(BLOCK_BYTES),
                  AlignedBuffers.allocate(length - BLOCK_BYTES).writerIndex(length - BLOCK_BYTES))
              .clear();
    };
  }

  @Test
  void pooledBuffersAreAlignedAndNoLargerThanAsked() {
    for (int bytes :
        new int[] {1, 4096, 12288, 20480, 100_000, 4 << 20, (12 << 20) - 4096, 20 << 20}) {
      ByteBuf buffer = AlignedBuffers.allocate(bytes);
      assertThat(Transfer.addressOf(buffer.nioBuffer(0, bytes)) % BLOCK_BYTES).isZero();
      assertThat((long) buffer.capacity()).isEqualTo(Blocks.roundUp(bytes));
      assertThat(buffer.release()).isTrue();
    }
  }

  @Test
  void hugeUnalignedWriteTouchesNothingBeyondItsEnd() throws IOException {
    int length = (12 << 20) - BLOCK_BYTES;
    byte[] ones = new byte[SIZE];
    Arrays.fill(ones, (byte) 1);
    Files.write(file, ones);
    try (RawDevice device = RawDevice.open(file)) {
      device.write(0, Unpooled.wrappedBuffer(new byte[length]));
    }
    Arrays.fill(ones, 0, length, (byte) 0);
    assertThat(Arrays.mismatch(Files.readAllBytes(file), ones)).isEqualTo(-1);
  }

  @Test
  void secondOwnerIsRefusedUntilTheFirstCloses() throws IOException {
    try (RawDevice first = RawDevice.open(file);
        RawDevice onlooker = RawDevice.openReadOnly(file)) {
      assertThatThrownBy(() -> RawDevice.open(file)).hasMessageContaining(file + " is in use");
      assertThat(onlooker.info()).isEqualTo(first.info());
      assertThatThrownBy(() -> onlooker.write(0, Unpooled.wrappedBuffer(new byte[BLOCK_BYTES])))
          .isInstanceOf(IOException.class);
    }
    RawDevice.open(file).close();
  }

  @Test
  void errorsNameTheDeviceAndTheCause() throws IOException {
    assertThatThrownBy(() -> RawDevice.open(folder.resolve("missing")))
        .hasMessageContaining("missing: no such device");
    assertThatThrownBy(() -> RawDevice.open(folder))
        .hasMessageContaining("neither a block device nor");
    RawDevice device = RawDevice.open(file);
    assertThatThrownBy(() -> device.read(SIZE, BLOCK_BYTES)).hasMessageContaining("beyond its end");
    resize(SIZE - BLOCK_BYTES);
    assertThatThrownBy(() -> device.read(SIZE - 2 * BLOCK_BYTES, 2 * BLOCK_BYTES))
        .hasMessageContaining("the device ends at");
    device.close();
    assertThatThrownBy(device::flush).hasMessageContaining("is closed");
  }

  @Test
  void discardPunchesHolesOnlyInASparseFile() throws IOException {
    byte[] ones = new byte[1 << 20];
    Arrays.fill(ones, (byte) 1);
    try (RawDevice device = RawDevice.open(file)) {
      device.write(0, Unpooled.wrappedBuffer(ones));
      device.discard(new Extent(0, ones.length));
    }
    assertThat(Files.readAllBytes(file)[0]).isZero();
    Files.write(file, ones);
    try (RawDevice device = RawDevice.open(file)) {
      device.discard(new Extent(0, ones.length));
    }
    assertThat(Files.readAllBytes(file)[0]).isOne();
  }

  /** A kernel that is often interrupted, full, or accepts only a part of what is submitted. */
  private static final class Unreliable implements AioCalls {
    private final AioCalls real = new AioCalls.Syscalls();
    private final Random random = new Random(1);

    @Override
    public int setup(int depth, long contextOut) {
      return real.setup(depth, contextOut);
    }

    @Override
    public int destroy(long context) {
      return real.destroy(context);
    }

    @Override
    public int submit(long context, long count, long controlBlocks) {
      return random.nextInt(3) == 0
          ? -Libc.EAGAIN
          : real.submit(context, 1 + random.nextLong(count), controlBlocks);
    }

    @Override
    public int getEvents(long context, long atLeast, long atMost, long events, long timeout) {
      if (random.nextInt(3) == 0) {
        return -Libc.EINTR;
      }
      int count = real.getEvents(context, atLeast, atMost, events, timeout);
      for (int i = 0; i < count; i++) {
        Pointer result = new Pointer(events + 32L * i + 16);
        result.setLong(
            0, random.nextBoolean() ? result.getLong(0) : Blocks.roundDown(result.getLong(0) / 2));
      }
      return count;
    }
  }
}
