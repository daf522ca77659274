package io.lazuli.bluestore.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TwoQueueCacheTest {
  private static final long LIMIT = 1 << 20;
  private static final Bytes VALUE = Bytes.wrap(new byte[800]);

  private final TwoQueueCache cache = new TwoQueueCache(LIMIT);

  @AfterEach
  void freeTheMemory() {
    cache.clear();
  }

  @Test
  void aScanDoesNotEvictWhatIsInUse() {
    for (int round = 0; round < 4; round++) {
      hits("hot", 400);
      hits("once" + round, 1000);
    }
    hits("scan", 50_000);
    assertThat(hits("hot", 400)).isGreaterThan(360);
    assertThat(cache.bytes()).isLessThanOrEqualTo(LIMIT);
  }

  @Test
  void aHitAlwaysReturnsTheLatestValue() {
    Random random = new Random(1);
    Map<Bytes, Bytes> model = new HashMap<>();
    int hits = 0;
    for (int i = 0; i < 200_000; i++) {
      Bytes key = Bytes.of("key" + random.nextInt(random.nextBoolean() ? 300 : 5000));
      Bytes found = cache.get(key);
      if (found != null) {
        hits++;
        assertThat(found).isEqualTo(model.get(key));
      }
      int action = random.nextInt(10);
      if (action == 0) {
        cache.remove(key);
        model.remove(key);
      } else if (action < 5) {
        byte[] value = new byte[random.nextInt(200) == 0 ? 9000 : 200 * random.nextInt(4)];
        random.nextBytes(value);
        cache.put(key, Bytes.wrap(value));
        model.put(key, Bytes.wrap(value));
        cache.shrink(random.nextInt(5000) == 0 ? 0 : LIMIT / 2);
      }
    }
    assertThat(hits).isGreaterThan(50_000);
  }

  private int hits(String prefix, int count) {
    int hits = 0;
    for (int i = 0; i < count; i++) {
      Bytes key = Bytes.of(prefix + i);
      if (cache.get(key) != null) {
        hits++;
      } else {
        cache.put(key, VALUE);
        cache.shrink(LIMIT);
      }
    }
    return hits;
  }
}
