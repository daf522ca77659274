package io.lazuli.osd.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PackedLogTest {
  @Property(tries = 50, seed = "1")
  void packedEntriesBehaveAsAList(@ForAll long seed) {
    Random random = new Random(seed);
    PackedEntries packed = new PackedEntries();
    List<byte[]> model = new ArrayList<>();
    for (int step = 0; step < 1000; step++) {
      int choice = random.nextInt(100);
      if (choice < 80 || model.isEmpty()) {
        byte[] entry = new byte[random.nextInt(choice == 0 ? 5000 : 40)];
        random.nextBytes(entry);
        packed.add(entry);
        model.add(entry);
      } else if (choice < 88) {
        packed.removeNewest();
        model.remove(model.size() - 1);
      } else if (choice < 98) {
        int count = choice == 88 ? random.nextInt(model.size() + 1) : 1;
        packed.removeOldest(count);
        model.subList(0, count).clear();
      } else {
        PackedEntries original = packed;
        packed = original.duplicate();
        original.removeNewest();
        original.add(new byte[] {1, 2, 3});
      }
      assertThat(packed.size()).isEqualTo(model.size());
      assertThat(packed.totalBytes()).isEqualTo(model.stream().mapToInt(e -> e.length).sum());
      if (!model.isEmpty()) {
        int index = random.nextInt(model.size());
        assertThat(packed.get(index)).isEqualTo(model.get(index));
      }
    }
  }

  @Property(tries = 50, seed = "1")
  void theIndexFindsTheNewestEntryOfARequestUntilItIsTrimmed(@ForAll long seed) {
    Random random = new Random(seed);
    RequestIndex index = new RequestIndex(20);
    Map<Long, Long> newest = new HashMap<>();
    long tail = 0;
    for (long head = 1; head < 2000; head++) {
      tail = Math.max(tail + random.nextInt(2), head - index.capacity());
      if (random.nextInt(5) > 0) {
        long fingerprint = random.nextInt(100);
        index.add(head, fingerprint);
        newest.put(fingerprint, head);
      }
      long sought = random.nextInt(100);
      long counter = newest.getOrDefault(sought, RequestIndex.NONE);
      assertThat(index.find(sought, tail)).isEqualTo(counter > tail ? counter : RequestIndex.NONE);
    }
  }
}
