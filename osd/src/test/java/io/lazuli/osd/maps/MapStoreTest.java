package io.lazuli.osd.maps;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.message.OsdMapMessage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class MapStoreTest {
  private static final UUID FSID = new UUID(1, 2);
  private static final int EPOCHS = 400;
  private static final List<OsdMap> MAPS = new ArrayList<>(List.of(OsdMap.empty(FSID)));
  private static final List<OsdMapIncrement> INCREMENTS = new ArrayList<>();

  @BeforeAll
  static void makeHistory() {
    OsdMap map = MAPS.get(0);
    for (int epoch = 1; epoch <= EPOCHS; epoch++) {
      var editor = epoch == 1 ? map.edit().addOsd(0, "host") : map.edit().reweight(0, epoch);
      INCREMENTS.add(editor.increment(Instant.ofEpochSecond(epoch)));
      map = map.apply(INCREMENTS.get(epoch - 1));
      MAPS.add(map);
    }
  }

  @Test
  void everyMapFromTheOldestOnSurvivesTrimmingGapsAndPowerCuts() {
    for (int seed = 0; seed < 10; seed++) {
      Random random = new Random(seed);
      MemoryStore store = new MemoryStore();
      MapStore maps = MapStore.open(store, FSID);
      int monitorsOldest = 1;
      while (maps.newest().epoch().value() < EPOCHS) {
        int next = maps.newest().epoch().value() + 1;
        monitorsOldest = Math.min(EPOCHS, Math.max(monitorsOldest, next + 5 - random.nextInt(150)));
        maps.append(
            monitorsOldest > next
                ? OsdMapMessage.of(
                    MAPS.get(monitorsOldest), new Epoch(monitorsOldest), new Epoch(EPOCHS))
                : increments(next, Math.min(EPOCHS, next + random.nextInt(30)), monitorsOldest));
        maps.trim(maps.oldest());
        if (random.nextInt(3) == 0) {
          store.crash(random.nextInt(store.pending() + 1));
          maps = MapStore.open(store, FSID);
        }
        int oldest = Math.max(1, maps.oldest().value());
        assertThat(oldest).isLessThanOrEqualTo(monitorsOldest);
        for (int epoch = oldest; epoch <= maps.newest().epoch().value(); epoch += 7) {
          assertThat(maps.get(new Epoch(epoch)).osds()).isEqualTo(MAPS.get(epoch).osds());
        }
        assertThat(maps.get(maps.newest().epoch().next())).isNull();
      }
    }
  }

  @Test
  void trimmingBoundsWhatIsStored() {
    MemoryStore store = MemoryStore.autoCommitting();
    MapStore maps = MapStore.open(store, FSID);
    for (int epoch = 1; epoch <= EPOCHS; epoch++) {
      maps.append(increments(epoch, epoch, Math.max(1, epoch - 10)));
      maps.trim(maps.oldest());
    }

    assertThat(
            store.omapRange(
                CollectionId.META.internalObject("osd"), Bytes.EMPTY, null, 999, 1 << 20))
        .hasSizeLessThan(MapStore.EPOCHS_PER_WHOLE_MAP + 15);
    assertThat(maps.incrementsAfter(new Epoch(100))).isEmpty();
    assertThat(maps.incrementsAfter(new Epoch(395)).orElseThrow().advance(MAPS.get(395)))
        .extracting(step -> step.map().epoch().value())
        .containsExactly(396, 397, 398, 399, 400);
  }

  private static OsdMapMessage increments(int first, int last, int oldest) {
    return OsdMapMessage.of(
        INCREMENTS.subList(first - 1, last), new Epoch(oldest), new Epoch(last));
  }
}
