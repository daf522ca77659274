package io.lazuli.bluestore.model;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo.Compression;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.device.AlignedBuffers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Seeded transactions over a few objects, so that steps collide. Offsets gather around the edges of
 * blocks, compression chunks and shards. Some transactions are invalid on purpose.
 */
public final class RandomTransactions {
  private static final int[] EDGES = {1, 512, 4096, 4096, 4096, 65536, 262144};
  private static final int[] HASHES = {0x10, 0x51, 0x80000003};
  private static final int[] HINT_FLAGS = {
    0,
    AllocationHint.COMPRESSIBLE,
    AllocationHint.INCOMPRESSIBLE,
    AllocationHint.SEQUENTIAL_READ | AllocationHint.IMMUTABLE
  };

  private final SplittableRandom random;
  private final ObjectStore current;

  /** Looks at {@code current}, the model, to aim at data that exists. */
  public RandomTransactions(long seed, ObjectStore current) {
    this.random = new SplittableRandom(seed);
    this.current = current;
  }

  /** Returns the transaction that makes the pools: one plain, one compressed. */
  public static Transaction setUp() {
    return new Transaction()
        .createCollection(CollectionId.META, 0)
        .createCollection(CollectionId.of(1, 0), 0)
        .createCollection(CollectionId.of(2, 0), 0)
        .setCompression(CollectionId.of(2, 0), Compression.AGGRESSIVE);
  }

  public Transaction next() {
    Transaction transaction = new Transaction();
    ObjectId object = object();
    for (int steps = 1 + random.nextInt(4); steps > 0; steps--) {
      object = random.nextInt(4) == 0 ? object() : object;
      addStep(transaction, object);
    }
    return transaction;
  }

  public ObjectId object() {
    return relativeOf(
        ObjectId.of(1 + random.nextInt(2), HASHES[random.nextInt(HASHES.length)], ""));
  }

  public int offset(ObjectId object) {
    ObjectStat stat = current.stat(object);
    int size = stat == null ? 0 : (int) stat.size();
    int edge = EDGES[random.nextInt(EDGES.length)];
    int reach = random.nextInt(8) == 0 ? 600_000 : Math.min(size + 1, 600_000);
    int offset = random.nextInt(reach) / edge * edge;
    return switch (random.nextInt(10)) {
      case 0 -> Math.min(size, 600_000);
      case 1 -> Math.max(0, offset - 1 - random.nextInt(5000));
      default -> offset;
    };
  }

  public int length() {
    return switch (random.nextInt(20)) {
      case 0 -> 0;
      case 1 -> random.nextInt(300_000);
      case 2, 3 -> 65536 * (1 + random.nextInt(2));
      case 4, 5, 6, 7, 8, 9 -> 4096 * (1 + random.nextInt(4));
      case 10, 11, 12 -> random.nextInt(20_000);
      default -> 1 + random.nextInt(2500);
    };
  }

  public Bytes key() {
    byte[] alphabet = {0, 1, 'a', (byte) 0xff};
    byte[] key = new byte[random.nextInt(3)];
    for (int i = 0; i < key.length; i++) {
      key[i] = alphabet[random.nextInt(alphabet.length)];
    }
    return Bytes.wrap(key);
  }

  private Transaction addStep(Transaction to, ObjectId object) {
    return switch (random.nextInt(40)) {
      case 0 -> to.touch(object);
      case 1, 2 -> to.zero(object, offset(object), length());
      case 3, 4 -> to.truncate(object, offset(object));
      case 5, 6 -> to.remove(object);
      case 7 -> to.hint(object, hint());
      case 8, 9 -> to.setAttribute(object, key(), value());
      case 10 ->
          random.nextBoolean() ? to.removeAttribute(object, key()) : to.clearAttributes(object);
      case 11, 12, 13, 14 -> to.omapSet(object, key(), value());
      case 15 -> to.omapRemove(object, key());
      case 16 -> to.omapRemoveRange(object, key(), random.nextBoolean() ? key() : null);
      case 17 -> random.nextInt(3) == 0 ? to.omapClear(object) : to.omapSetHeader(object, value());
      case 18, 19 -> to.cloneObject(object, other(object));
      case 20, 21, 22 -> cloneRange(to, object);
      case 23 -> to.rename(object, other(object));
      case 24 -> random.nextInt(8) == 0 ? manyKeys(to, object) : changeCollections(to, object);
      default -> write(to, object);
    };
  }

  private Transaction write(Transaction to, ObjectId object) {
    byte[] bytes = new byte[length()];
    random.nextBytes(bytes);
    if (random.nextInt(3) > 0) {
      int keptOfEachBlock = random.nextInt(4096);
      for (int at = keptOfEachBlock; at < bytes.length; at += 4096) {
        Arrays.fill(bytes, at, Math.min(bytes.length, at + 4096 - keptOfEachBlock), bytes[0]);
      }
    }
    ByteBuf data =
        random.nextBoolean()
            ? Unpooled.wrappedBuffer(bytes)
            : AlignedBuffers.allocate(bytes.length + 1).writeByte(0).writeBytes(bytes).skipBytes(1);
    to.write(object, offset(object), data);
    data.release();
    return to;
  }

  private Transaction cloneRange(Transaction to, ObjectId source) {
    ObjectId target = other(source);
    int offset = offset(source);
    return to.cloneRange(
        source, offset, length(), target, random.nextBoolean() ? offset : offset(target));
  }

  /** Enough keys that their removal takes a range tombstone. */
  private Transaction manyKeys(Transaction to, ObjectId object) {
    for (int i = 0; i < 1100; i++) {
      to.omapSet(object, Bytes.of("a" + i), Bytes.EMPTY);
    }
    return to;
  }

  private Transaction changeCollections(Transaction to, ObjectId object) {
    List<CollectionId> ids = new ArrayList<>(current.collections().keySet());
    ids.removeIf(id -> id.pool() != object.pool());
    if (ids.isEmpty() || random.nextInt(4) == 0) {
      return to.createCollection(CollectionId.of(object.pool(), random.nextInt(2)), 1);
    }
    CollectionId id = ids.get(random.nextInt(ids.size()));
    int bits = current.collections().get(id).bits();
    CollectionId child = CollectionId.of(id.pool(), id.seed() | 1 << bits);
    return switch (random.nextInt(5)) {
      case 0 -> to.removeCollection(id);
      case 1 -> to.setCompression(id, List.of(Compression.values()).get(random.nextInt(4)));
      case 2 -> to.mergeCollections(id, 32 - Integer.numberOfLeadingZeros(id.seed()));
      default -> to.splitCollection(id, bits + 1, Map.of(child, bits + 1 + random.nextInt(5) / 4));
    };
  }

  private AllocationHint hint() {
    return new AllocationHint(0, 16384L * random.nextInt(3), HINT_FLAGS[random.nextInt(4)]);
  }

  private Bytes value() {
    byte[] value = new byte[random.nextInt(40) == 0 ? 9000 : random.nextInt(100)];
    random.nextBytes(value);
    return Bytes.wrap(value);
  }

  private ObjectId other(ObjectId object) {
    ObjectId other = relativeOf(object);
    return other.equals(object) ? other(object) : other;
  }

  private ObjectId relativeOf(ObjectId object) {
    ObjectId head = ObjectId.of(object.pool(), object.hash(), "o");
    return switch (random.nextInt(6)) {
      case 0 -> head.withSnapshot(7);
      case 1 -> head.withKind(ObjectId.Kind.INTERNAL).withGeneration(3);
      default -> head;
    };
  }
}
