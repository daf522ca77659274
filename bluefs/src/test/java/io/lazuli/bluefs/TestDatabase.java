package io.lazuli.bluefs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluefs.rocksdb.RocksDbMount;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** RocksDB on BlueFS, opened as the engine does it, with two column families. */
final class TestDatabase implements AutoCloseable {
  static final StoreIdentity IDENTITY =
      new StoreIdentity(new UUID(1, 2), 7, Map.of("class", "ssd"));

  final BlueFs fs;
  private final RocksDbMount mount;
  private final DBOptions options;
  private final ColumnFamilyOptions familyOptions;
  private final WriteOptions synced;
  private final List<ColumnFamilyHandle> families = new ArrayList<>();
  RocksDB db;

  private TestDatabase(BlueFs fs, long memtableBytes) throws IOException {
    this.fs = fs;
    mount = RocksDbMount.attach(fs);
    options =
        mount.configure(
            new DBOptions()
                .setCreateIfMissing(true)
                .setCreateMissingColumnFamilies(true)
                .setMaxFileOpeningThreads(1)
                .setIncreaseParallelism(32)
                .setMaxBgErrorResumeCount(0));
    familyOptions = mount.configure(new ColumnFamilyOptions().setWriteBufferSize(memtableBytes));
    synced = new WriteOptions().setSync(true);
  }

  static TestDatabase format(DeviceSet devices) throws IOException {
    return start(BlueFs.format(devices, IDENTITY, false), 256 << 10);
  }

  static TestDatabase mount(DeviceSet devices) throws IOException {
    return start(BlueFs.mount(devices), 256 << 10);
  }

  static TestDatabase start(BlueFs fs, long memtableBytes) throws IOException {
    TestDatabase database = open(fs, memtableBytes);
    try {
      fs.startWriting();
      return database;
    } catch (IOException e) {
      database.close();
      throw e;
    }
  }

  /** Opens the database and leaves BlueFS holding its writes. */
  static TestDatabase open(BlueFs fs, long memtableBytes) throws IOException {
    TestDatabase database = new TestDatabase(fs, memtableBytes);
    List<ColumnFamilyDescriptor> descriptors =
        Stream.of("default", "other")
            .map(name -> new ColumnFamilyDescriptor(name.getBytes(UTF_8), database.familyOptions))
            .toList();
    try {
      database.db =
          RocksDB.open(database.options, database.mount.path(), descriptors, database.families);
      return database;
    } catch (RocksDBException e) {
      database.close();
      throw database.mount.explain(e);
    }
  }

  /** Writes the value to one family and its length to the other, atomically and durably. */
  void put(int key, byte[] value) throws IOException {
    try (WriteBatch batch = new WriteBatch()) {
      batch.put(families.get(0), key(key), value);
      batch.put(families.get(1), key(key), key(value.length));
      mount.boundWal(db, families);
      db.write(synced, batch);
    } catch (RocksDBException e) {
      throw mount.explain(e);
    }
  }

  void delete(int key) throws RocksDBException {
    mount.boundWal(db, families);
    for (ColumnFamilyHandle family : families) {
      db.delete(family, synced, key(key));
    }
  }

  byte[] get(int key) throws RocksDBException {
    byte[] value = db.get(families.get(0), key(key));
    assertThat(db.get(families.get(1), key(key)))
        .isEqualTo(value == null ? null : key(value.length));
    return value;
  }

  void compact() throws RocksDBException {
    for (ColumnFamilyHandle family : families) {
      db.compactRange(family);
    }
  }

  static byte[] value(long seed, int length) {
    byte[] value = new byte[length];
    new SplittableRandom(seed).nextBytes(value);
    return value;
  }

  private static byte[] key(int number) {
    return ByteBuffer.allocate(4).putInt(number).array();
  }

  /** After an I/O error RocksDB's threads sleep for a second, and closing waits for them. */
  CompletableFuture<Void> closeInBackground() {
    return CompletableFuture.runAsync(
        () -> {
          try {
            close();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        task -> new Thread(task).start());
  }

  @Override
  public void close() throws IOException {
    families.forEach(ColumnFamilyHandle::close);
    if (db != null) {
      db.close();
    }
    synced.close();
    familyOptions.close();
    options.close();
    mount.close();
    fs.close();
  }
}
