package io.lazuli.bluestore.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  @Test
  void theSharesLeaveRoomForTheJvm() {
    for (long total : new long[] {MemoryBudget.MIN_BYTES, 1L << 30, 64L << 30}) {
      MemoryBudget budget = new MemoryBudget(total);
      assertThat(budget.heapBytes() + budget.directBytes() + budget.rocksDbBytes())
          .isLessThanOrEqualTo(total - (128 << 20));
    }
  }

  @Test
  void aLowerCgroupLimitWinsAndAHigherOneDoesNot() {
    assertThat(MemoryBudget.DEFAULT.within(600_000_000).totalBytes()).isEqualTo(540_000_000);
    assertThat(MemoryBudget.DEFAULT.within(8L << 30)).isEqualTo(MemoryBudget.DEFAULT);
  }

  @Test
  void tooLittleMemoryIsRefusedWithTheMinimum() {
    assertThatThrownBy(() -> new MemoryBudget(1 << 20)).hasMessageContaining("at least 268435456");
  }

  @Test
  void theCacheGivesWayToOtherUsersOfTheHeapAndGrowsBack() {
    AtomicLong live = new AtomicLong(900);
    CacheLimit limit = new CacheLimit(400, 1000, live::get);
    limit.review();
    limit.review();
    assertThat(limit.bytes()).isEqualTo(150);
    live.set(200);
    limit.review();
    assertThat(limit.bytes()).isEqualTo(400);
  }
}
