package io.lazuli.bluestore.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  @Test
  void allCeilingsAndFloorsFitTheSettingTogether() {
    for (long total : new long[] {MemoryBudget.MIN_BYTES, 1L << 30, 64L << 30}) {
      MemoryBudget budget = new MemoryBudget(total);
      assertThat(
              budget.bounds().othersCeilingBytes()
                  + budget.memtableBytes()
                  + 2 * budget.bounds().floorBytes())
          .isLessThanOrEqualTo(total);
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
  void theLauncherStartsAnOsdWithTheLimitsOfTheDefaultBudget() throws IOException {
    Path launcher =
        Path.of(System.getProperty("lazuli.checkout"), "tools/src/main/dist/bin/lazuli");
    assertThat(Files.readString(launcher).split("[\\s()]+", -1))
        .as("otherwise every OSD starts its JVM twice")
        .containsAll(MemoryBudget.DEFAULT.jvmFlags());
  }
}
