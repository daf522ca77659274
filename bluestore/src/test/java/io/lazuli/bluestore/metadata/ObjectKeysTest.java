package io.lazuli.bluestore.metadata;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ObjectKeysTest {
  private static final long[] NUMBERS = {
    0, 1, 255, 256, Long.MAX_VALUE, Long.MIN_VALUE, -17, -2, -1
  };
  private static final byte[] LETTERS = {0, 1, 2, '=', 'a', (byte) 0xff};

  private final Random random = new Random(1);

  @Test
  void keysSortAsIdsDoAndDecodeToThem() {
    List<ObjectId> ids = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      ids.add(id());
    }
    ids.sort(null);
    for (int i = 1; i < ids.size(); i++) {
      ObjectId before = ids.get(i - 1);
      ObjectId id = ids.get(i);
      assertThat(ObjectKeys.decode(ObjectKeys.encode(id))).isEqualTo(id);
      if (!before.equals(id)) {
        assertThat(ObjectKeys.encode(before)).isLessThan(ObjectKeys.encode(id));
        assertThat(before.successor()).isGreaterThan(before).isLessThanOrEqualTo(id);
      }
    }
  }

  @Test
  void aCollectionsKeyRangeHoldsExactlyItsObjects() {
    for (int i = 0; i < 20_000; i++) {
      ObjectId id = id();
      int bits = random.nextInt(4) == 0 ? 32 : random.nextInt(4);
      int seed = (int) (hash() & ((1L << bits) - 1));
      CollectionId collection = new CollectionId(id.pool(), seed, id.shard());
      Bytes key = ObjectKeys.encode(id);
      boolean inRange =
          ObjectKeys.encode(collection.first(id.kind())).compareTo(key) <= 0
              && key.compareTo(ObjectKeys.end(collection, bits, id.kind())) < 0;
      assertThat(inRange).isEqualTo(collection.contains(bits, id));
    }
  }

  private ObjectId id() {
    long[] pools = {-1, 0, 300};
    return new ObjectId(
        pools[random.nextInt(3)],
        random.nextInt(8) == 0 ? ObjectId.MAX_SHARD : ObjectId.NO_SHARD,
        List.of(ObjectId.Kind.values()).get(random.nextInt(3)),
        hash(),
        random.nextInt(4) == 0 ? text() : Bytes.EMPTY,
        random.nextBoolean() ? text() : Bytes.EMPTY,
        text(),
        NUMBERS[random.nextInt(NUMBERS.length)],
        NUMBERS[random.nextInt(NUMBERS.length)]);
  }

  private int hash() {
    return random.nextInt(4) - 1;
  }

  private Bytes text() {
    byte[] text = new byte[random.nextInt(3)];
    for (int i = 0; i < text.length; i++) {
      text[i] = LETTERS[random.nextInt(LETTERS.length)];
    }
    return Bytes.wrap(text);
  }
}
