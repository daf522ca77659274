package io.lazuli.tools.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RisingTotalsTest {
  @Test
  void aPoolsCounterDoesNotFallWhenOneOfItsPgsStartsAgain() {
    RisingTotals totals = new RisingTotals();

    assertThat(LongStream.of(100, 150, 120, 125).map(sum -> totals.of("1", "wr", sum)))
        .containsExactly(100L, 150L, 150L, 155L);
  }
}
