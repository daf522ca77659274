package io.lazuli.osd.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.erasure.Layout;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.scrub.Finding.Fault;
import io.lazuli.osd.scrub.Judge.Remedy;
import io.lazuli.protocol.map.Epoch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shards that pass their checksums and are wrong all the same. */
class ShardJudgeTest {
  private static final ObjectId HEAD = ObjectId.of(1, 7, "object");
  private static final Version VERSION = new Version(new Epoch(3), 9);
  private static final Layout FOUR_PLUS_TWO = new Layout(4, 2, 4096);

  private final Random random = new Random(5);

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 1017, 4096, 4099, 16384, 16385, 100_003})
  void anyOneFlippedBitIsTracedToItsShard(int size) {
    Stripe stripe = new Stripe(FOUR_PLUS_TWO, size);
    assertThat(stripe.judge().faults()).isEmpty();
    for (int shard = 0; shard < 6; shard++) {
      byte[] bytes = stripe.shards.get(shard);
      if (bytes.length > 0) {
        int index = random.nextInt(bytes.length);
        bytes[index] ^= 16;
        assertThat(stripe.judge().faults())
            .isEqualTo(Map.of(member(shard), Fault.DATA_DIGEST_MISMATCH));
        assertThat(stripe.judge().remedy()).isEqualTo(Remedy.CERTAIN);
        bytes[index] ^= 16;
      }
    }
  }

  @Test
  void blocksThatChangedPlacesAndAShardOfTheWrongLengthAreFound() {
    Stripe stripe = new Stripe(new Layout(4, 3, 4096), 100_000);
    byte[] swapped = stripe.shards.get(2);
    byte[] first = Arrays.copyOf(swapped, 4096);
    System.arraycopy(swapped, 4096, swapped, 0, 4096);
    System.arraycopy(first, 0, swapped, 4096, 4096);
    stripe.shards.set(5, Arrays.copyOf(stripe.shards.get(5), 100));

    assertThat(stripe.judge().faults())
        .isEqualTo(Map.of(member(2), Fault.DATA_DIGEST_MISMATCH, member(5), Fault.SIZE_MISMATCH));
  }

  @Test
  void missingShardIsNotRebuiltFromOthersThatDisagree() {
    Stripe stripe = new Stripe(FOUR_PLUS_TWO, 50_000);
    stripe.shards.set(0, null);
    assertThat(stripe.judge().remedy()).isEqualTo(Remedy.CERTAIN);

    stripe.shards.get(1)[5] ^= 1;
    assertThat(stripe.judge().remedy()).isEqualTo(Remedy.NONE);
  }

  @Test
  void singleParityIsOnlyRewrittenOnAnOperatorsWord() {
    Stripe stripe = new Stripe(new Layout(2, 1, 4096), 50_000);
    stripe.shards.get(0)[5] ^= 1;

    assertThat(stripe.judge().faults()).containsOnlyKeys(member(2));
    assertThat(stripe.judge().remedy()).isEqualTo(Remedy.GUESS);
  }

  private static Member member(int shard) {
    return new Member(10 + shard, shard);
  }

  private final class Stripe {
    final List<byte[]> shards = new ArrayList<>();
    private final Judge judge;
    private final int size;

    Stripe(Layout layout, int size) {
      this.size = size;
      judge = new ShardJudge(layout);
      for (int shard = 0; shard < layout.dataShards(); shard++) {
        shards.add(new byte[(int) layout.rowsBelow(shard, size)]);
        random.nextBytes(shards.get(shard));
      }
      List<ByteBuf> data = shards.stream().map(Unpooled::wrappedBuffer).toList();
      for (ByteBuf parity : layout.code().encode(data, ByteBufAllocator.DEFAULT)) {
        shards.add(ByteBufUtil.getBytes(parity));
        parity.release();
      }
    }

    Judge.Verdict judge() {
      Map<Member, List<ObjectSummary>> copies = new LinkedHashMap<>();
      for (int shard = 0; shard < shards.size(); shard++) {
        copies.put(member(shard), shards.get(shard) == null ? List.of() : List.of(summary(shard)));
      }
      return judge.judge(copies);
    }

    private ObjectSummary summary(int shard) {
      byte[] bytes = shards.get(shard);
      DataDigest digest = judge.newDigest();
      for (int start = 0; start < bytes.length; start += 8192) {
        digest.update(Unpooled.wrappedBuffer(bytes, start, Math.min(8192, bytes.length - start)));
      }
      long comparable = judge.comparableSize(shard, size, bytes.length);
      return new ObjectSummary(HEAD, VERSION, false, comparable, 0, 0, digest.finish());
    }
  }
}
