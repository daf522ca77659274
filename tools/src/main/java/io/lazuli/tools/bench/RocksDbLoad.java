package io.lazuli.tools.bench;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.BlueFsUsage;
import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.rocksdb.RocksDbLibrary;
import io.lazuli.bluefs.rocksdb.RocksDbMount;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * Synced batches of random keys on RocksDB alone, with the same settings wherever its files are.
 * The keys repeat, so compaction keeps replacing tables.
 */
final class RocksDbLoad {
  static final int VALUE_BYTES = 400;
  private static final int KEYS_PER_BATCH = 100;
  private static final long MEMTABLE_BYTES = 8 << 20;

  /** A step to take before each write. */
  private interface Chore {
    void run(RocksDB db, List<ColumnFamilyHandle> families) throws RocksDBException;
  }

  /**
   * The outcome of a run.
   *
   * @param movedShare what BlueFS copied, as a part of what RocksDB wrote
   */
  record Result(double insertsPerSecond, double movedShare) {}

  private final long keys;
  private final long inserts;
  private final long tableBytes;

  RocksDbLoad(long keys, long inserts, long tableBytes) {
    this.keys = keys;
    this.inserts = inserts;
    this.tableBytes = tableBytes;
  }

  Result onBlueFs(ScratchDevice device) throws IOException, RocksDBException {
    try (DeviceSet devices = device.open();
        BlueFs fs = BlueFs.format(devices, ScratchDevice.IDENTITY, false);
        RocksDbMount mount = RocksDbMount.attach(fs);
        DBOptions options = mount.configure(new DBOptions())) {
      fs.startWriting();
      double rate = run(options, mount.path(), mount::boundWal);
      BlueFsUsage usage = fs.usage();
      return new Result(
          rate, (double) usage.movedBytes() / (usage.writtenBytes() - usage.movedBytes()));
    }
  }

  Result onHost(Path folder) throws IOException, RocksDBException {
    RocksDbLibrary.load();
    Path database = Files.createTempDirectory(folder, "lazuli-bench-");
    try (DBOptions options = new DBOptions()) {
      return new Result(run(options, database.toString(), (db, families) -> {}), 0);
    } finally {
      try (Stream<Path> files = Files.list(database)) {
        for (Path file : files.toList()) {
          Files.delete(file);
        }
      }
      Files.delete(database);
    }
  }

  private double run(DBOptions options, String path, Chore beforeWrite) throws RocksDBException {
    List<ColumnFamilyHandle> families = new ArrayList<>();
    try (ColumnFamilyOptions family =
            new ColumnFamilyOptions()
                .setWriteBufferSize(MEMTABLE_BYTES)
                .setCompressionType(CompressionType.NO_COMPRESSION)
                .setTargetFileSizeBase(tableBytes)
                .setMaxBytesForLevelBase(2 * tableBytes)
                .setMaxCompactionBytes(4 * tableBytes);
        RocksDB db =
            RocksDB.open(
                options.setCreateIfMissing(true),
                path,
                List.of(new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, family)),
                families);
        WriteOptions synced = new WriteOptions().setSync(true);
        WriteBatch batch = new WriteBatch()) {
      SplittableRandom random = new SplittableRandom(1);
      byte[] value = new byte[VALUE_BYTES];
      random.nextBytes(value);
      long start = System.nanoTime();
      for (long done = 0; done < inserts; done += KEYS_PER_BATCH) {
        batch.clear();
        for (int i = 0; i < KEYS_PER_BATCH; i++) {
          batch.put(ByteBuffer.allocate(Long.BYTES).putLong(random.nextLong(keys)).array(), value);
        }
        beforeWrite.run(db, families);
        db.write(synced, batch);
      }
      return inserts * 1e9 / (System.nanoTime() - start);
    }
  }
}
