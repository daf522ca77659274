package io.lazuli.bluefs.rocksdb;

import io.lazuli.bluefs.BlueFs;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes a BlueFS reachable for RocksDB. Attach it before creating any RocksDB object, pass the
 * options through {@code configure}, open the database at {@link #path}, and close this after the
 * database.
 */
public final class RocksDbMount implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(RocksDB.class);
  private static final String DIRECTORY = "db";
  private static final long COMPACTION_READ_BYTES = 2 << 20;

  /** Small enough to stay in the journal. RocksDB raises it for a database with many tables. */
  private static final long MANIFEST_BYTES = 64 << 10;

  private static final int TABLES_IN_FIRST_LEVEL = 2;
  private static final int TABLES_IN_COMPACTION = 4;

  /** The logs are measured each time they have grown by this part of their limit. */
  private static final int CHECKS_PER_LIMIT = 16;

  /** Space is scarce below this many times the logs' limit. */
  private static final int SCARCE_LOG_LIMITS = 8;

  private final BlueFs fs;
  private final Syscalls.Mounted mounted;
  private final org.rocksdb.Logger logger = new Slf4jLogger();
  private long nextCheckBytes;

  private RocksDbMount(BlueFs fs) {
    this.fs = fs;
    this.mounted = Syscalls.attach(fs);
  }

  public static RocksDbMount attach(BlueFs fs) throws IOException {
    RocksDbLibrary.load();
    if (!fs.files().isDirectory(DIRECTORY)) {
      fs.files().makeDirectory(DIRECTORY);
    }
    return new RocksDbMount(fs);
  }

  /** Where to open the database. Different for every attachment. */
  public String path() {
    return mounted.root() + "/" + DIRECTORY;
  }

  /** What look-ups and short scans have read from tables since the mount. */
  public long lookupBytes() {
    return fs.files().lookupBytes();
  }

  /** Sets what the bridge depends on. Apply it after all other settings. */
  public DBOptions configure(DBOptions options) {
    return options
        .setLogger(logger)
        // RocksDB then does its own reading ahead, instead of relying on a page cache.
        .setUseDirectReads(true)
        .setCompactionReadaheadSize(COMPACTION_READ_BYTES)
        .setUseDirectIoForFlushAndCompaction(false)
        .setAllowMmapReads(false)
        .setAllowMmapWrites(false)
        .setAllowFAllocate(false)
        // Appending costs no journal write here, so recycling has nothing to save.
        .setRecycleLogFileNum(0)
        .setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery)
        .setMaxManifestFileSize(MANIFEST_BYTES);
  }

  /** Sizes tables and compactions to the device. Apply it after all other settings. */
  public ColumnFamilyOptions configure(ColumnFamilyOptions options) {
    long tableBytes = fs.sizing().tableBytes();
    return options
        .setTargetFileSizeBase(tableBytes)
        .setTargetFileSizeMultiplier(1)
        .setMaxBytesForLevelBase(TABLES_IN_FIRST_LEVEL * tableBytes)
        .setMaxCompactionBytes(TABLES_IN_COMPACTION * tableBytes);
  }

  /**
   * Flushes the memtables when the logs take too much space, and waits for that when they take
   * twice as much. RocksDB's own limit cannot do this, as it does not see the padding of each sync.
   * While space is scarce, also waits for compactions, so that their backlog cannot fill the
   * reserve.
   *
   * <p>Call it before each write, from one thread at a time. It is cheap when there is nothing to
   * do.
   */
  public void boundWal(RocksDB db, List<ColumnFamilyHandle> families) throws RocksDBException {
    long written = fs.files().writtenLogBytes();
    if (written < nextCheckBytes) {
      return;
    }
    long newest = fs.files().newestLogBytes();
    long limit = fs.sizing().logBytes();
    long total = newest + fs.files().olderLogBytes();
    nextCheckBytes = written + limit / CHECKS_PER_LIMIT;
    boolean urgent = total > 2 * limit;
    // A young log means that a flush has just begun, and will free the older ones.
    if (urgent || (total > limit && newest > limit / 2)) {
      flush(db, families, urgent);
    }
    while (fs.freeBytes() < SCARCE_LOG_LIMITS * limit
        && db.getLongProperty("rocksdb.num-running-compactions") > 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  private static void flush(RocksDB db, List<ColumnFamilyHandle> families, boolean wait)
      throws RocksDBException {
    try (FlushOptions flush = new FlushOptions().setWaitForFlush(wait).setAllowWriteStall(true)) {
      for (ColumnFamilyHandle family : families) {
        while (!tryFlush(db, flush, family)) {
          awaitEndOfStall(db);
        }
      }
    }
  }

  /** RocksDB refuses a flush while it has stopped writes to catch up. */
  private static boolean tryFlush(RocksDB db, FlushOptions flush, ColumnFamilyHandle family)
      throws RocksDBException {
    try {
      db.flush(flush, family);
      return true;
    } catch (RocksDBException e) {
      if (e.getStatus() != null && e.getStatus().getCode() == Status.Code.TryAgain) {
        return false;
      }
      throw e;
    }
  }

  /** An empty write waits like any other, and fails if the database has. */
  private static void awaitEndOfStall(RocksDB db) throws RocksDBException {
    try (WriteOptions options = new WriteOptions();
        WriteBatch nothing = new WriteBatch()) {
      db.write(options, nothing);
    }
  }

  /** Turns an error of RocksDB into one that names the cause, which an errno could not carry. */
  public IOException explain(RocksDBException error) {
    IOException cause = mounted.lastFailure().get();
    String message = String.valueOf(error.getMessage()).replace(mounted.root() + "/", "");
    return new IOException(
        "RocksDB: " + message + (cause == null ? "" : " (" + cause.getMessage() + ")"), error);
  }

  @Override
  public void close() {
    Syscalls.detach(mounted);
    logger.close();
  }

  /** Keeps RocksDB's log off the device. */
  private static final class Slf4jLogger extends org.rocksdb.Logger {
    Slf4jLogger() {
      super(LOG.isDebugEnabled() ? InfoLogLevel.INFO_LEVEL : InfoLogLevel.ERROR_LEVEL);
    }

    @Override
    protected void log(InfoLogLevel level, String message) {
      if (level == InfoLogLevel.ERROR_LEVEL || level == InfoLogLevel.FATAL_LEVEL) {
        LOG.error("{}", message);
      } else {
        LOG.debug("{}", message);
      }
    }
  }
}
