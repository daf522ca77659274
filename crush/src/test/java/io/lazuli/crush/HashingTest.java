package io.lazuli.crush;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class HashingTest {
  /** The values that a stock Ceph 16 client computes. */
  @Test
  void agreesWithStockClients() {
    assertThat(PgHashing.objectHash(new byte[0], "foo".getBytes(UTF_8))).isEqualTo(0x7FC1F406);
    assertThat(JenkinsHash.of(6, 1)).isEqualTo(0xD77484F9);
    assertThat(JenkinsHash.of(1, 2, 3)).isEqualTo(0x735AD42B);
  }

  @Property
  void oneMoreGroupTakesObjectsOnlyFromItsParent(
      @ForAll int hash, @ForAll @IntRange(min = 1, max = 5000) int count) {
    int before = PgHashing.fold(hash, count);
    int after = PgHashing.fold(hash, count + 1);

    assertThat(before).isBetween(0, count - 1);
    assertThat(after).isIn(before, count);
    assertThat(PgHashing.fold(after, count)).isEqualTo(before);
  }

  @Property
  void aGroupIsExactlyTheHashesThatEndInItsSeed(
      @ForAll int hash, @ForAll @IntRange(min = 1, max = 70) int count) {
    for (int seed = 0; seed < count; seed++) {
      int mask = (1 << PgHashing.sharedBits(seed, count)) - 1;
      assertThat((hash & mask) == seed).isEqualTo(PgHashing.fold(hash, count) == seed);
    }
  }
}
