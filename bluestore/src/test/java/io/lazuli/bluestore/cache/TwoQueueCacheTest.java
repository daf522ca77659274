package io.lazuli.bluestore.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import org.junit.jupiter.api.Test;

class TwoQueueCacheTest {
  private static final long LIMIT = 1 << 20;
  private static final Bytes VALUE = Bytes.wrap(new byte[800]);

  private final TwoQueueCache cache = new TwoQueueCache(LIMIT);

  @Test
  void aScanDoesNotEvictWhatIsInUse() {
    for (int round = 0; round < 4; round++) {
      hits("hot", 400);
      hits("once" + round, 200);
    }
    hits("scan", 50_000);
    assertThat(hits("hot", 400)).isGreaterThan(380);
    assertThat(cache.bytes()).isLessThanOrEqualTo(LIMIT);
  }

  @Test
  void anUncommittedRecordIsNeverEvicted() {
    cache.put(Bytes.of("dirty"), VALUE, 7);
    cache.shrink(0, 6);
    assertThat(cache.get(Bytes.of("dirty"))).isNotNull();
    cache.shrink(0, 7);
    assertThat(cache.get(Bytes.of("dirty"))).isNull();
  }

  @Test
  void dataIsAdmittedOnItsSecondUseAndARemovalCancelsAReadInFlight() {
    Bytes key = Bytes.of("block");
    assertThat(cache.reserve(key, 4096)).isNull();
    TwoQueueCache.Entry reserved = cache.reserve(key, 4096);
    cache.remove(key);
    reserved.fill(VALUE);
    assertThat(cache.get(key)).isNull();
  }

  private int hits(String prefix, int count) {
    int hits = 0;
    for (int i = 0; i < count; i++) {
      Bytes key = Bytes.of(prefix + i);
      if (cache.get(key) != null) {
        hits++;
      } else {
        cache.put(key, VALUE, 0);
        cache.shrink(LIMIT, 0);
      }
    }
    return hits;
  }
}
