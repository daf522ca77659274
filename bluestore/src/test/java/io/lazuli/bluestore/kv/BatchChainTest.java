package io.lazuli.bluestore.kv;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchChainTest {
  @ParameterizedTest
  @CsvSource({"0, 0", "1, 0", "2, 2", "3, 3", "4, 4"})
  void aReaderThatCommitsOvertakeKeepsNoBatchFromBeforeTheGap(int commits, int firstGathered) {
    List<Batch> batches = Stream.generate(Batch::new).limit(4).toList();
    BatchChain chain = new BatchChain();
    batches.forEach(chain::add);

    List<Batch> gathered =
        chain.gather(
            ArrayList::new,
            (soFar, batch) -> {
              soFar.add(batch);
              for (int i = 0; i < commits && batches.indexOf(batch) == 0; i++) {
                chain.removeOldest();
              }
            });

    assertThat(gathered).isEqualTo(batches.subList(firstGathered, 4));
  }
}
