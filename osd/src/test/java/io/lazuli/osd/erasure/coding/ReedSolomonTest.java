package io.lazuli.osd.erasure.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReedSolomonTest {
  private static final ByteBufAllocator ALLOCATOR = ByteBufAllocator.DEFAULT;
  private static final int[] LENGTHS = {0, 1, 15, 16, 31, 33, 63, 64, 65, 4095, 4096, 4097, 9001};

  private final Random random = new Random(7);
  private final List<ByteBuf> owned = new ArrayList<>();

  static Stream<Kernel> kernels() {
    return Stream.of(IsalKernel.load(), new JavaKernel());
  }

  @AfterEach
  void releaseBuffers() {
    owned.forEach(ByteBuf::release);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void parityIsTheGeneratorTimesTheDataForRaggedShardsInAnyKindOfBuffer(Kernel kernel) {
    for (int round = 0; round < 60; round++) {
      int k = 1 + random.nextInt(16);
      int m = 1 + random.nextInt(7);
      List<ByteBuf> data = data(k, round % 2 == 0 ? anyLength() : -1);
      List<ByteBuf> parity = own(new ReedSolomon(k, m, kernel).encode(data, ALLOCATOR));

      Matrix generator = Matrix.generator(k, m);
      for (int row = 0; row < m; row++) {
        byte[] expected = new byte[data.stream().mapToInt(ByteBuf::readableBytes).max().orElse(0)];
        for (int column = 0; column < k; column++) {
          byte[] source = ByteBufUtil.getBytes(data.get(column));
          for (int i = 0; i < source.length; i++) {
            expected[i] ^= (byte) shiftAndAdd(generator.get(k + row, column), source[i] & 0xFF);
          }
        }
        assertThat(ByteBufUtil.getBytes(parity.get(row))).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void storedParityNeverChanges(Kernel kernel) {
    List<ByteBuf> data =
        Stream.of("01000000", "00010000", "00000100", "00000001")
            .map(hex -> Unpooled.wrappedBuffer(ByteBufUtil.decodeHexDump(hex)))
            .toList();

    assertThat(own(new ReedSolomon(4, 3, kernel).encode(data, ALLOCATOR)))
        .map(ByteBufUtil::hexDump)
        .containsExactly("01010101", "01d95cac", "015c467b");
  }

  @Test
  void everyChoiceOfFourLostShardsOfSixteenPlusFourDecodes() {
    assertEveryLossDecodes(ReedSolomon.of(16, 4), 40);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void raggedShardsDecodeAfterEveryLoss(Kernel kernel) {
    assertEveryLossDecodes(new ReedSolomon(4, 2, kernel), -1);
    assertEveryLossDecodes(new ReedSolomon(1, 1, kernel), -1);
    assertEveryLossDecodes(new ReedSolomon(3, 5, kernel), -1);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void parityDeltaEqualsEncodingAgain(Kernel kernel) {
    ReedSolomon code = new ReedSolomon(6, 3, kernel);
    List<ByteBuf> data = data(6, 9001);
    List<ByteBuf> parity =
        own(code.encode(data, ALLOCATOR)).stream()
            .map(shard -> buffer(ByteBufUtil.getBytes(shard)))
            .toList();
    for (int round = 0; round < 40; round++) {
      int shard = 1 + random.nextInt(5);
      ByteBuf after = data(1, -1).get(0);
      code.updateParity(shard, data.set(shard, after), after, parity);

      assertThat(parity).isEqualTo(own(code.encode(data, ALLOCATOR)));
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void checkFindsTheOneWrongShard(Kernel kernel) {
    ReedSolomon code = new ReedSolomon(4, 2, kernel);
    List<ByteBuf> shards = stripe(code, 500);
    assertThat(code.check(byNumber(shards), ALLOCATOR)).isEqualTo(new ParityVerdict.Consistent());
    for (int wrong = 0; wrong < 6; wrong++) {
      flipBit(shards.get(wrong));
      assertThat(code.check(byNumber(shards), ALLOCATOR))
          .isEqualTo(new ParityVerdict.WrongShard(wrong));
      flipBit(shards.get(wrong));
    }
  }

  @Test
  void singleParityNoticesDamageButBlamesNobody() {
    ReedSolomon code = ReedSolomon.of(3, 1);
    List<ByteBuf> shards = stripe(code, 500);
    flipBit(shards.get(1));

    assertThat(code.check(byNumber(shards), ALLOCATOR)).isEqualTo(new ParityVerdict.Ambiguous());
  }

  @Test
  void impossibleRequestsAreRefusedWithTheNumbers() {
    ReedSolomon code = ReedSolomon.of(4, 2);
    ByteBuf shard = buffer(new byte[8]);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ReedSolomon.of(127, 2))
        .withMessageContainingAll("k=127", "128");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.decode(Map.of(0, shard, 5, shard), List.of(1), 8, ALLOCATOR))
        .withMessageContaining("needs 4 shards");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.updateParity(0, shard, buffer(new byte[9]), List.of(shard, shard)))
        .withMessageContaining("9 bytes");
  }

  private void assertEveryLossDecodes(ReedSolomon code, int shardLength) {
    List<ByteBuf> shards = stripe(code, shardLength);
    int length = shards.get(code.dataShards()).readableBytes();
    List<Integer> all = IntStream.range(0, code.totalShards()).boxed().toList();
    for (int lost = 0; lost < 1 << code.totalShards(); lost++) {
      if (Integer.bitCount(lost) != code.parityShards()) {
        continue;
      }
      Map<Integer, ByteBuf> available = new HashMap<>();
      for (int shard : all) {
        if ((lost >> shard & 1) == 0) {
          available.put(shard, shards.get(shard));
        }
      }
      Map<Integer, ByteBuf> decoded = code.decode(available, all, length, ALLOCATOR);
      for (int shard : all) {
        byte[] expected = Arrays.copyOf(ByteBufUtil.getBytes(shards.get(shard)), length);
        assertThat(Arrays.mismatch(ByteBufUtil.getBytes(decoded.get(shard)), expected))
            .isNegative();
        decoded.get(shard).release();
      }
    }
  }

  private List<ByteBuf> stripe(ReedSolomon code, int length) {
    List<ByteBuf> shards = data(code.dataShards(), length);
    shards.addAll(own(code.encode(shards, ALLOCATOR)));
    return shards;
  }

  /** A negative length gives each shard one of its own. */
  private List<ByteBuf> data(int count, int length) {
    List<ByteBuf> shards = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] bytes = new byte[length < 0 ? anyLength() : length];
      random.nextBytes(bytes);
      shards.add(buffer(bytes));
    }
    return shards;
  }

  private ByteBuf buffer(byte[] bytes) {
    int half = bytes.length / 2;
    ByteBuf buffer =
        switch (random.nextInt(3)) {
          case 0 -> Unpooled.copiedBuffer(bytes);
          case 1 -> ALLOCATOR.directBuffer().writeZero(3).writeBytes(bytes).skipBytes(3);
          default ->
              Unpooled.wrappedBuffer(
                  ALLOCATOR.directBuffer().writeBytes(bytes, 0, half),
                  ALLOCATOR.directBuffer().writeBytes(bytes, half, bytes.length - half));
        };
    owned.add(buffer);
    return buffer;
  }

  private <T extends Collection<ByteBuf>> T own(T buffers) {
    owned.addAll(buffers);
    return buffers;
  }

  private int anyLength() {
    return LENGTHS[random.nextInt(LENGTHS.length)];
  }

  private static Map<Integer, ByteBuf> byNumber(List<ByteBuf> shards) {
    Map<Integer, ByteBuf> numbered = new HashMap<>();
    shards.forEach(shard -> numbered.put(numbered.size(), shard));
    return numbered;
  }

  private static void flipBit(ByteBuf shard) {
    int index = shard.readerIndex() + 123;
    shard.setByte(index, shard.getByte(index) ^ 4);
  }

  /** Multiplication by the field's definition, sharing no table with the code under test. */
  private static int shiftAndAdd(int a, int b) {
    int product = 0;
    for (int bit = 7; bit >= 0; bit--) {
      product = (product << 1) ^ (product >= 0x80 ? 0x11D : 0) ^ ((b >> bit & 1) * a);
    }
    return product;
  }
}
