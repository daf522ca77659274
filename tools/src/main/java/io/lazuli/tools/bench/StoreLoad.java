package io.lazuli.tools.bench;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Futures;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Supplier;

/**
 * The operations of the store benchmark, shaped as an OSD sends them: each write also sets an
 * attribute, appends to its collection's log and trims that log. One thread submits them all.
 */
public final class StoreLoad implements AutoCloseable {
  /** The size of the attribute and of a log entry. */
  public static final int RECORD_BYTES = 100;

  public static final int COLLECTIONS = 32;
  public static final int LOG_ENTRIES = 250;

  private static final long POOL = 1;
  private static final Bytes ATTRIBUTE = Bytes.of("_");

  private final ObjectStore store;
  private final int objectBytes;
  private final ByteBuf payload;
  private final Bytes record;
  private final ObjectId[] logs = new ObjectId[COLLECTIONS];
  private final long[] logLengths = new long[COLLECTIONS];
  private final ExecutorService submitter = Futures.serialExecutor("submitter");
  private final SplittableRandom random = new SplittableRandom(1);

  /** Creates the collections in an empty store. */
  public StoreLoad(ObjectStore store, int objectBytes) {
    this.store = store;
    this.objectBytes = objectBytes;
    payload = AlignedBuffers.allocate(objectBytes).writeBytes(randomBytes(objectBytes));
    record = Bytes.wrap(randomBytes(RECORD_BYTES));
    Transaction setUp = new Transaction();
    for (int seed = 0; seed < COLLECTIONS; seed++) {
      CollectionId collection = CollectionId.of(POOL, seed);
      setUp.createCollection(collection, Integer.numberOfTrailingZeros(COLLECTIONS));
      logs[seed] = collection.internalObject("log");
    }
    store.commit(setUp).join();
  }

  /** Returns the id of the object with that number. Hashes are spread as placement's are. */
  public static ObjectId object(long number) {
    return ObjectId.of(POOL, new SplittableRandom(number).nextInt(), "benchmark_object_" + number);
  }

  public CompletableFuture<Void> create(long number) {
    return onSubmitter(() -> write(object(number), 0, payload));
  }

  /** Overwrites a random, aligned part of one of the first {@code objects} objects. */
  public CompletableFuture<Void> overwrite(long objects, int bytes) {
    return onSubmitter(
        () ->
            write(object(random.nextLong(objects)), randomOffset(bytes), payload.slice(0, bytes)));
  }

  /** Reads such a part from the device, never from the data cache. */
  public CompletableFuture<Void> read(long objects, int bytes) {
    return onSubmitter(
        () ->
            store
                .readUncached(object(random.nextLong(objects)), randomOffset(bytes), bytes)
                .thenAccept(ByteBuf::release));
  }

  public CompletableFuture<Void> delete(long number) {
    return onSubmitter(() -> store.commit(new Transaction().remove(object(number))));
  }

  /** Lists the first objects of every collection and returns how many there were. */
  public int listFirstPages() {
    return store.collections().keySet().stream()
        .mapToInt(id -> store.list(id, id.first(ObjectId.Kind.USER), 1000).size())
        .sum();
  }

  private CompletableFuture<Void> onSubmitter(Supplier<CompletableFuture<Void>> operation) {
    return CompletableFuture.completedFuture(operation).thenComposeAsync(Supplier::get, submitter);
  }

  private CompletableFuture<Void> write(ObjectId object, long offset, ByteBuf data) {
    int seed = object.hash() & (COLLECTIONS - 1);
    long entry = logLengths[seed]++;
    Transaction transaction =
        new Transaction()
            .write(object, offset, data)
            .setAttribute(object, ATTRIBUTE, record)
            .omapSet(logs[seed], logKey(entry), record);
    if (entry >= LOG_ENTRIES) {
      transaction.omapRemove(logs[seed], logKey(entry - LOG_ENTRIES));
    }
    return store.commit(transaction);
  }

  private static Bytes logKey(long entry) {
    return Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(entry).array());
  }

  private long randomOffset(int bytes) {
    return (long) random.nextInt(objectBytes / bytes) * bytes;
  }

  private byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  @Override
  public void close() {
    submitter.execute(payload::release);
    submitter.shutdown();
  }
}
