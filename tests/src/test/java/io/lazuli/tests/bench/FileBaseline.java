package io.lazuli.tests.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import io.lazuli.bluefs.rocksdb.RocksDbLibrary;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.tools.bench.StoreLoad;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * The design that BlueStore replaced: each object is a file on the host's file system, and metadata
 * is in RocksDB beside it. It is as durable, so the file and its folder are synced before the
 * metadata is. Each operation in flight has a thread, so that the file system and RocksDB can share
 * flushes among them. It computes no checksums.
 */
final class FileBaseline implements AutoCloseable {
  private final Path folder;
  private final ExecutorService threads;
  private final Options options;
  private final WriteOptions synced;
  private final RocksDB metadata;
  private final ByteBuffer payload;
  private final FileChannel[] folders = new FileChannel[StoreLoad.COLLECTIONS];
  private final AtomicLongArray logLengths = new AtomicLongArray(StoreLoad.COLLECTIONS);

  FileBaseline(Path folder, int objectBytes, int depth) throws IOException, RocksDBException {
    RocksDbLibrary.load();
    this.folder = Files.createDirectory(folder);
    threads = Executors.newFixedThreadPool(depth);
    options = new Options().setCreateIfMissing(true);
    synced = new WriteOptions().setSync(true);
    metadata = RocksDB.open(options, folder.resolve("db").toString());
    byte[] bytes = new byte[objectBytes];
    new SplittableRandom(1).nextBytes(bytes);
    payload = ByteBuffer.allocateDirect(objectBytes).put(bytes).flip();
    for (int seed = 0; seed < folders.length; seed++) {
      folders[seed] = FileChannel.open(Files.createDirectory(folder.resolve("pg" + seed)));
    }
  }

  /** Does what {@link StoreLoad#create} does. */
  CompletableFuture<Void> create(long number) {
    return CompletableFuture.runAsync(
        () -> {
          ObjectId object = StoreLoad.object(number);
          int seed = object.hash() & (folders.length - 1);
          try {
            writeFile(object, seed);
            writeMetadata(object, seed);
          } catch (IOException | RocksDBException e) {
            throw new CompletionException(e);
          }
        },
        threads);
  }

  private void writeFile(ObjectId object, int seed) throws IOException {
    Path path = folder.resolve("pg" + seed).resolve(object.name().toString());
    try (FileChannel file = FileChannel.open(path, CREATE_NEW, WRITE)) {
      for (ByteBuffer data = payload.duplicate(); data.hasRemaining(); ) {
        file.write(data);
      }
      file.force(false);
    }
    folders[seed].force(true);
  }

  private void writeMetadata(ObjectId object, int seed) throws RocksDBException {
    long entry = logLengths.getAndIncrement(seed);
    try (WriteBatch batch = new WriteBatch()) {
      batch.put(
          ("O" + object.hash() + object.name()).getBytes(UTF_8), new byte[StoreLoad.RECORD_BYTES]);
      batch.put(logKey(seed, entry), new byte[StoreLoad.RECORD_BYTES]);
      if (entry >= StoreLoad.LOG_ENTRIES) {
        batch.delete(logKey(seed, entry - StoreLoad.LOG_ENTRIES));
      }
      metadata.write(synced, batch);
    }
  }

  private static byte[] logKey(int seed, long entry) {
    return ByteBuffer.allocate(13).put((byte) 'L').putInt(seed).putLong(entry).array();
  }

  @Override
  public void close() throws IOException {
    threads.shutdown();
    for (FileChannel channel : folders) {
      channel.close();
    }
    metadata.close();
    synced.close();
    options.close();
  }
}
