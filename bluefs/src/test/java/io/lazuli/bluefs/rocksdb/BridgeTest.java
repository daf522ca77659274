package io.lazuli.bluefs.rocksdb;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

class BridgeTest {
  /** The CRC-32C of the sorted names of the libc functions that RocksDB imports. */
  private static final long AUDITED_IMPORTS = 2090980916L;

  @Test
  void rocksDbImportsOnlyWhatWasAudited() throws Exception {
    Path library =
        NativeCache.unpack(
            RocksDB.class, "librocksdbjni-linux64.so", "librocksdbjnijni-linux64.so");
    Process nm =
        new ProcessBuilder("nm", "--dynamic", "--undefined-only", library.toString()).start();
    List<String> imports =
        nm.inputReader(US_ASCII)
            .lines()
            .filter(line -> line.contains("@GLIBC_"))
            .map(line -> line.replaceAll(".* |@.*", ""))
            .sorted()
            .toList();
    CRC32C checksum = new CRC32C();
    checksum.update(String.join(" ", imports).getBytes(US_ASCII));
    assertThat(checksum.getValue())
        .as("if one of these takes a path or descriptor, hooks.c may need it: %s", imports)
        .isEqualTo(AUDITED_IMPORTS);
  }

  @Test
  void databaseOnAHostPathStillWorks(@TempDir Path folder) throws Exception {
    RocksDbLibrary.load();
    for (int round = 0; round < 2; round++) {
      try (Options options = new Options().setCreateIfMissing(true);
          RocksDB db = RocksDB.open(options, folder.toString())) {
        assertThat(db.get(new byte[1])).isEqualTo(round == 0 ? null : new byte[2]);
        db.put(new byte[1], new byte[2]);
      }
    }
    assertThat(folder.resolve("CURRENT")).exists();
  }

  @ParameterizedTest
  @ValueSource(strings = {"exit", "kill"})
  void processEndsInMidFlushAndLeavesNoLitter(String end, @TempDir Path folder) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Process child =
        new ProcessBuilder(
                java.toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName(),
                folder.resolve("block").toString(),
                end)
            .redirectErrorStream(true)
            .start();
    try {
      assertThat(child.inputReader(US_ASCII).lines().anyMatch("busy"::equals)).isTrue();
      if (end.equals("kill")) {
        child.destroyForcibly();
      }
      assertThat(child.waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(child.exitValue()).isEqualTo(end.equals("kill") ? 137 : 42);
      assertThat(temporary).isEmptyDirectory();
    } finally {
      child.destroyForcibly();
    }
  }

  /** Keeps RocksDB's threads busy in BlueFS, and exits with the database open. */
  static final class Child {
    public static void main(String[] arguments) throws Exception {
      try (RandomAccessFile sparse = new RandomAccessFile(arguments[0], "rw")) {
        sparse.setLength(256 << 20);
      }
      BlueFs fs =
          BlueFs.format(
              DeviceSet.open(Path.of(arguments[0]), null, null),
              new StoreIdentity(new UUID(1, 1), 0, Map.of()),
              false);
      RocksDbMount mount = RocksDbMount.attach(fs);
      Options options =
          new Options(
              mount.configure(new DBOptions().setCreateIfMissing(true)),
              new ColumnFamilyOptions().setWriteBufferSize(1 << 16));
      RocksDB db = RocksDB.open(options, mount.path());
      fs.startWriting();
      for (int i = 0; i < 300; i++) {
        db.put(new byte[] {(byte) (i % 7)}, new byte[10_000]);
      }
      System.out.println("busy");
      if (arguments[1].equals("kill")) {
        System.in.read();
      }
      System.exit(42);
    }
  }
}
