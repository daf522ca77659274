package io.lazuli.tests.store;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.writing;
import static io.lazuli.tests.harness.Checkout.lazuli;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.engine.TestStores;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.device.BlockDevice;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code lazuli fsck}, {@code objects} and {@code bench store} on a real file. */
class OfflineCommandsTest {
  private static final String NAME = "../a \"naughty\"\nname/é";
  private static final byte[] DATA = randomBytes(1, 20_000);

  private final Path scratch = Scratch.inMemory();
  private final Path device = scratch.resolve("block");

  @BeforeEach
  void createBlankDevice() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(device.toFile(), "rw")) {
      file.setLength(256 << 20);
    }
  }

  @AfterEach
  void deleteScratch() {
    Scratch.delete(scratch);
  }

  @Test
  void aDamagedBlockIsNamedByDeepFsckAndTheRestIsExported() throws IOException {
    try (BlueStore store = TestStores.withPool(Devices.open(device))) {
      store
          .commit(
              writing(object(NAME), 0, DATA).omapSet(object(NAME), Bytes.of("k"), Bytes.of("v")))
          .join();
    }
    assertThat(lazuli("objects", "list", device).ok().json().get("oid").asText()).isEqualTo(NAME);
    damageFirstBlockOfData();

    assertThat(lazuli("fsck", device).ok().out()).contains("1 objects", "is clean");
    Outcome deep = lazuli("fsck", "--deep", "--repair", device).run();
    assertThat(deep.exitCode()).isEqualTo(1);
    assertThat(deep.lines()).hasSize(3).first().asString().contains("cannot be mended", "checksum");

    Path folder = scratch.resolve("export");
    assertThat(lazuli("objects", "export", device, folder).run().exitCode()).isEqualTo(1);
    JsonNode entry = new ObjectMapper().readTree(folder.resolve("objects.jsonl").toFile());
    assertThat(entry.get("lost").toString()).isEqualTo("[[0,4096]]");
    assertThat(entry.at("/omap/0/value_base64").binaryValue()).asString().isEqualTo("v");
    byte[] expected = DATA.clone();
    Arrays.fill(expected, 0, 4096, (byte) 0);
    assertThat(Files.readAllBytes(folder.resolve(entry.get("file").asText()))).isEqualTo(expected);
  }

  @Test
  void anUndecodableObjectIsRemovedOnlyOnRequestAndItsSpaceComesBack() throws IOException {
    try (BlueStore store = TestStores.withPool(Devices.open(device))) {
      store.commit(writing(object(NAME), 0, DATA).touch(object("intact"))).join();
    }
    TestStores.overwriteRecord(
        Devices.open(device), Column.OBJECTS, ObjectKeys.encode(object(NAME)), new byte[] {1, 32});

    Outcome named = lazuli("fsck", "--repair", device).run();
    assertThat(named.exitCode()).isEqualTo(1);
    assertThat(named.out()).contains("cannot be mended", "2 objects", "--remove-undecodable");
    assertThat(lazuli("fsck", "--repair", "--remove-undecodable", device).ok().out())
        .contains("removed: ", "naughty", "1 objects", "remaining 0");
    try (BlueStore store = TestStores.openChecked(Devices.open(device))) {
      assertThat(store.stat(object("intact"))).isNotNull();
      assertThat(TestStores.poolUsage(store).allocatedBytes()).isZero();
    }
  }

  @Test
  void aMissingBlankOrBusyDeviceIsRefusedInOneLine() throws IOException {
    lazuli("fsck", scratch.resolve("absent")).run().assertRefused("absent");
    lazuli("objects", "list", device).run().assertRefused(device.toString());
    try (BlockDevice busy = Devices.open(device)) {
      lazuli("fsck", "--repair", device).run().assertRefused(busy.info().name(), "in use");
    }
  }

  @Test
  void theBenchmarkLeavesACleanStoreAndErasesNoneUnasked() {
    Outcome run =
        lazuli("bench", "store", device, "--count", 300, "--overwrites", 100, "--reads", 100).ok();
    assertThat(run.out()).contains("create 300", "overwrite 100", "read 100");
    lazuli("bench", "store", device).run().assertRefused("--force");
    assertThat(lazuli("fsck", "--deep", device).ok().out()).contains("332 objects", "is clean");
  }

  private void damageFirstBlockOfData() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(device.toFile(), "rw")) {
      byte[] start = new byte[16];
      long at = -4096;
      while (!Arrays.equals(start, Arrays.copyOf(DATA, 16))) {
        at += 4096;
        file.seek(at);
        file.readFully(start);
      }
      file.write(~DATA[16]);
    }
  }
}
