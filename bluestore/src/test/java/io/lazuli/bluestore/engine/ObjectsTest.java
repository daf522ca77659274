package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.COLLECTION;
import static io.lazuli.bluestore.engine.TestStores.await;
import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.engine.TestStores.poolUsage;
import static io.lazuli.bluestore.model.Stores.bytes;
import static io.lazuli.bluestore.model.Stores.listAll;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.readAll;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo.Compression;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.Transaction;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.MemoryDisk;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the model cannot show: the space and the device traffic that operations cost. */
class ObjectsTest {
  private static final int MIB = 1 << 20;
  private static final ObjectId A = object("a");
  private static final ObjectId CLONE = A.withSnapshot(1);

  private final MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
  private BlueStore store;

  @BeforeEach
  void format() throws IOException {
    store = TestStores.withPool(disk.open());
  }

  @AfterEach
  void check() throws IOException {
    store.close();
    assertThat(TestStores.fsck(disk.open(), false).findings()).isEmpty();
  }

  @Test
  void anOmapTooLargeForOneBatchIsNotClonedAndStaysWritable() {
    Bytes value = Bytes.wrap(new byte[MIB]);
    for (int i = 0; i < 32; i++) {
      commit(new Transaction().omapSet(A, Bytes.of("key" + i), value));
    }
    assertThat(refusal(() -> commit(new Transaction().cloneObject(A, CLONE))))
        .isEqualTo(Reason.TOO_LARGE);
    assertThat(store.stat(CLONE)).isNull();
    commit(new Transaction().omapRemove(A, Bytes.of("key0")).cloneObject(A, CLONE));
    assertThat(store.omapGet(CLONE, List.of(Bytes.of("key31")))).containsValue(value);
  }

  @Test
  void aTinyObjectTakesNoBlockUntilItGrows() {
    commit(writing(A, 0, randomBytes(1, 2048)));
    assertThat(poolUsage(store)).isEqualTo(new StoreUsage.Pool(1, 2048, 0, 2048, 0, 0));
    commit(writing(A, 2048, randomBytes(2, 1)));
    assertThat(poolUsage(store)).isEqualTo(new StoreUsage.Pool(1, 2049, 4096, 0, 0, 0));
  }

  @Test
  void holesTakeNoSpaceAndSparseReadsLeaveThemOut() {
    commit(writing(A, 100L * MIB + 10, randomBytes(1, 8192)).zero(A, 100L * MIB + 20, 5));
    assertThat(store.dataRanges(A, 0, Long.MAX_VALUE))
        .containsExactly(new Range(100L * MIB + 10, 10), new Range(100L * MIB + 25, 8177));
    assertThat(poolUsage(store).allocatedBytes()).isEqualTo(3 * 4096);
  }

  @Test
  void aCloneSharesBlocksUntilTheirLastOwnerGoes() {
    byte[] data = randomBytes(1, 4 * MIB);
    commit(writing(A, 0, data));
    assertThat(bytesWrittenBy(new Transaction().cloneObject(A, CLONE))).isLessThan(16 << 10);
    assertThat(poolUsage(store)).isEqualTo(new StoreUsage.Pool(2, 8 * MIB, 4 * MIB, 0, 0, 0));
    commit(writing(A, 100, new byte[10]));
    assertThat(poolUsage(store).allocatedBytes()).isEqualTo(4 * MIB + 4096);
    commit(new Transaction().remove(A));
    assertThat(poolUsage(store).allocatedBytes()).isEqualTo(4 * MIB);
    assertThat(readAll(store, CLONE)).isEqualTo(data);
    commit(new Transaction().remove(CLONE));
    assertThat(store.usage().pools()).isEmpty();
  }

  @Test
  void splitAndMergeMoveNoKey() {
    Transaction many = new Transaction();
    IntStream.range(0, 4000).forEach(hash -> many.touch(ObjectId.of(1, hash, "o")));
    commit(many);
    CollectionId odd = CollectionId.of(1, 1);
    assertThat(bytesWrittenBy(new Transaction().splitCollection(COLLECTION, 1, Map.of(odd, 1))))
        .isEqualTo(4096);
    assertThat(store.list(odd, odd.first(ObjectId.Kind.USER), 5000))
        .hasSize(2000)
        .allMatch(id -> id.hash() % 2 == 1);
    assertThat(bytesWrittenBy(new Transaction().mergeCollections(COLLECTION, 0))).isEqualTo(4096);
    assertThat(store.list(COLLECTION, COLLECTION.first(ObjectId.Kind.USER), 5000)).hasSize(4000);
  }

  @Test
  void aSmallWriteToAHeavilyFragmentedObjectWritesOneBlockOfDataAndOneOfLog() {
    Transaction fragments = new Transaction();
    for (int i = 0; i < 4096; i++) {
      fragments.write(A, i * 8192L, Unpooled.wrappedBuffer(new byte[4096]));
    }
    commit(fragments);
    assertThat(bytesWrittenBy(writing(A, 16 * MIB, new byte[4096]))).isEqualTo(2 * 4096);
  }

  @Test
  void aStreamingHintWidensTheChecksumUnit() {
    int flags = AllocationHint.SEQUENTIAL_READ | AllocationHint.IMMUTABLE;
    commit(new Transaction().hint(CLONE, new AllocationHint(0, 64 << 10, flags)));
    commit(writing(CLONE, 0, randomBytes(1, MIB)));
    commit(writing(A, 0, randomBytes(1, MIB)));
    assertThat(bytesReadFor(A)).isEqualTo(4096);
    assertThat(bytesReadFor(CLONE)).isEqualTo(64 << 10);
  }

  @Test
  void dataThatIsReadAgainComesFromTheCache() {
    commit(writing(A, 0, randomBytes(1, MIB)));
    assertThat(List.of(bytesReadFor(A), bytesReadFor(A), bytesReadFor(A)))
        .containsExactly(4096L, 0L, 0L);
  }

  @ParameterizedTest
  @CsvSource({
    "NONE, 256, false",
    "PASSIVE, 0, false",
    "PASSIVE, 256, true",
    "AGGRESSIVE, 0, true",
    "AGGRESSIVE, 512, false",
    "FORCE, 512, true"
  })
  void theModeAndTheHintDecideOnCompression(Compression mode, int flags, boolean compressed) {
    commit(
        new Transaction()
            .setCompression(COLLECTION, mode)
            .hint(A, new AllocationHint(0, 0, flags)));
    commit(writing(A, 0, new byte[MIB]));
    assertThat(poolUsage(store))
        .isEqualTo(
            compressed
                ? new StoreUsage.Pool(1, MIB, MIB / 16, 0, MIB / 16, MIB)
                : new StoreUsage.Pool(1, MIB, MIB, 0, 0, 0));
  }

  @Test
  void dataThatDoesNotShrinkIsStoredAsItIs() {
    commit(new Transaction().setCompression(COLLECTION, Compression.FORCE));
    commit(writing(A, 0, randomBytes(1, MIB)));
    assertThat(poolUsage(store)).isEqualTo(new StoreUsage.Pool(1, MIB, MIB, 0, 0, 0));
  }

  @Test
  void mostlyOverwrittenCompressedDataIsCollected() {
    byte[] expected = Arrays.copyOf(randomBytes(1, 30_000), 64 << 10);
    commit(new Transaction().setCompression(COLLECTION, Compression.FORCE));
    commit(writing(A, 0, expected.clone()));
    assertThat(poolUsage(store).compressedBytes()).isEqualTo(32 << 10);
    for (int block = 1; block < 15; block++) {
      byte[] data = randomBytes(block, 4096);
      System.arraycopy(data, 0, expected, block * 4096, 4096);
      commit(writing(A, block * 4096L, data));
      assertThat(poolUsage(store).allocatedBytes()).isLessThanOrEqualTo(64 << 10);
    }
    assertThat(readAll(store, A)).isEqualTo(expected);
  }

  @Test
  void compressedDataInManyPiecesIsDecompressedOnceForARead() {
    byte[] expected = new byte[MIB];
    Arrays.fill(expected, (byte) 1);
    commit(new Transaction().setCompression(COLLECTION, Compression.FORCE));
    commit(writing(A, 0, expected.clone()));
    Transaction comb = new Transaction();
    for (int offset = 0; offset < MIB; offset += 1024) {
      comb.zero(A, offset, 512);
      Arrays.fill(expected, offset, offset + 512, (byte) 0);
    }
    commit(comb);

    var pool = (PooledByteBufAllocator) AlignedBuffers.allocator();
    long before = pool.pinnedDirectMemory();
    ByteBuf read = store.read(A, 0, MIB).join();
    long held = pool.pinnedDirectMemory() - before;
    assertThat(ByteBufUtil.getBytes(read)).isEqualTo(expected);
    read.release();
    assertThat(held).as("once for each piece would be 64 MiB").isLessThan(16L * MIB);
  }

  @Test
  void freedSpaceIsDiscarded() {
    commit(writing(A, 0, randomBytes(1, MIB)));
    long before = disk.bytesDiscarded();
    commit(new Transaction().remove(A));
    await(() -> disk.bytesDiscarded() - before == MIB);
  }

  @Test
  void aListingAfterManyDeletionsHasTheirTombstonesCompactedAway() {
    for (int round = 0; round < 2; round++) {
      Transaction many = new Transaction();
      for (int i = 0; i < 20_000; i++) {
        ObjectId id = ObjectId.of(1, 0, "o" + i);
        many = round == 0 ? many.touch(id) : many.remove(id);
      }
      commit(many.touch(ObjectId.of(1, 0, "z")));
    }
    long flushes = disk.flushes();
    assertThat(listAll(store)).containsExactly(ObjectId.of(1, 0, "z"));
    await(() -> disk.flushes() > flushes);
    assertThat(listAll(store)).containsExactly(ObjectId.of(1, 0, "z"));
  }

  @Test
  void threadsThatShareStripesAndCollectionsLoseNothing() {
    List<CompletableFuture<Void>> writers = new ArrayList<>();
    for (int thread = 0; thread < 4; thread++) {
      String name = "thread" + thread;
      writers.add(
          CompletableFuture.runAsync(
              () -> appendAndVerify(name), task -> new Thread(task).start()));
    }
    writers.forEach(CompletableFuture::join);
    commit(new Transaction());
    assertThat(poolUsage(store).storedBytes()).isEqualTo(4 * 3 * 300_000);
  }

  private void appendAndVerify(String name) {
    byte[] data = randomBytes(name.hashCode(), 300_000);
    ObjectId log = COLLECTION.internalObject("log");
    for (int offset = 0; offset < data.length; offset += 3000) {
      for (int hash = 0; hash < 3; hash++) {
        ObjectId id = ObjectId.of(1, hash, name);
        byte[] part = Arrays.copyOfRange(data, offset, offset + 3000);
        store.submit(
            writing(id, offset, part).omapSet(log, id.name(), Bytes.EMPTY),
            Runnable::run,
            () -> {});
        assertThat(Arrays.equals(readAll(store, id), Arrays.copyOf(data, offset + 3000))).isTrue();
      }
    }
  }

  private void commit(Transaction transaction) {
    store.commit(transaction).join();
  }

  private long bytesWrittenBy(Transaction transaction) {
    long before = disk.bytesWritten();
    commit(transaction);
    return disk.bytesWritten() - before;
  }

  private long bytesReadFor(ObjectId object) {
    long before = disk.bytesRead();
    assertThat(bytes(store.read(object, 200_000, 1))).hasSize(1);
    return disk.bytesRead() - before;
  }
}
