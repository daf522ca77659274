package io.lazuli.bluefs;

import static io.lazuli.bluefs.TestFs.MIB;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.file.WritableFile;
import io.lazuli.device.DamageException;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Seeded appends, syncs, renames and deletes under power cuts. Afterwards every file is a prefix of
 * what was written that includes all that was synced. The soak has a larger {@code -Dlazuli.cuts}.
 */
class FilePowerCutTest {
  private static final int CUTS = Integer.getInteger("lazuli.cuts", 150);
  private static final String[] SUFFIXES = {".log", ".sst", ".manifest"};

  private static final class Expected {
    final ByteArrayOutputStream written = new ByteArrayOutputStream();
    int syncedBytes;
    boolean mustExist;
  }

  private final Random random = new Random(Long.getLong("lazuli.seed", 1));
  private final Map<String, Expected> files = new TreeMap<>();
  private final Map<String, WritableFile> writers = new TreeMap<>();
  private int created;
  private int pointerDurable = -1;
  private int pointerLatest = -1;

  @ParameterizedTest
  @EnumSource
  void syncedBytesAndNamesSurvivePowerCutsAtAnyWrite(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, 28, MIB, random.nextLong());
    TestFs.format(disk.open()).close();
    for (int cut = 0; cut < CUTS; cut++) {
      disk.medium().cutPowerAfterWrites(random.nextInt(random.nextInt(3) == 0 ? 20 : 200));
      try (BlueFs fs = BlueFs.mount(DeviceSet.of(disk.open()))) {
        verify(fs);
        run(fs);
      } catch (IOException e) {
        assertThat(e).isNotInstanceOf(DamageException.class);
        assertThat(disk.medium().isRunning()).as("failed with power: %s", e).isFalse();
      }
    }
    assertThat(pointerDurable).isPositive();
  }

  private void run(BlueFs fs) throws IOException {
    try {
      fs.startWriting();
      while (true) {
        step(fs);
      }
    } finally {
      writers.values().forEach(FilePowerCutTest::closeQuietly);
      writers.clear();
    }
  }

  private void step(BlueFs fs) throws IOException {
    int choice = random.nextInt(20);
    if (files.size() > 6) {
      String name = any(files);
      files.get(name).mustExist = false;
      fs.files().delete(name);
      files.remove(name);
      if (writers.containsKey(name)) {
        writers.remove(name).close();
      }
    } else if (writers.isEmpty() || choice == 0) {
      String name = created++ + SUFFIXES[random.nextInt(3)];
      files.put(name, new Expected());
      writers.put(name, fs.files().create(name));
      writers.get(name).expect(random.nextBoolean() ? Lifetime.SHORT : Lifetime.LONG);
    } else if (choice == 1) {
      writers.remove(any(writers)).close();
    } else if (choice == 2) {
      TestFs.write(fs, "pointer.tmp", Integer.toString(++pointerLatest).getBytes(US_ASCII));
      fs.files().rename("pointer.tmp", "pointer");
      fs.files().sync();
      pointerDurable = pointerLatest;
    } else {
      append(any(writers));
    }
  }

  private void append(String name) throws IOException {
    Expected file = files.get(name);
    byte[] bytes =
        TestDatabase.value(
            random.nextLong(), random.nextInt(random.nextInt(15) == 0 ? 1_200_000 : 9000));
    if (file.written.size() > MIB) {
      writers.remove(name).close();
      return;
    }
    file.written.writeBytes(bytes);
    writers.get(name).append(ByteBuffer.wrap(bytes));
    if (random.nextInt(3) > 0) {
      writers.get(name).sync();
      file.syncedBytes = file.written.size();
      file.mustExist = true;
    }
  }

  private void verify(BlueFs fs) throws IOException {
    List<String> names = new ArrayList<>(fs.files().list(""));
    names.remove("pointer.tmp");
    int pointer =
        names.remove("pointer")
            ? Integer.parseInt(new String(TestFs.read(fs, "pointer"), US_ASCII))
            : -1;
    assertThat(pointer).isBetween(pointerDurable, pointerLatest);
    pointerDurable = pointer;
    files
        .entrySet()
        .removeIf(entry -> !entry.getValue().mustExist && !names.contains(entry.getKey()));
    assertThat(names).containsExactlyInAnyOrderElementsOf(files.keySet());
    for (String name : names) {
      Expected file = files.get(name);
      byte[] found = TestFs.read(fs, name);
      assertThat(found.length).as(name).isBetween(file.syncedBytes, file.written.size());
      assertThat(Arrays.mismatch(found, file.written.toByteArray()))
          .as(name)
          .isIn(-1, found.length);
      // What one mount has shown, no later cut may take back.
      file.syncedBytes = found.length;
      file.mustExist = true;
    }
    assertThat(fs.check()).isEmpty();
  }

  private String any(Map<String, ?> byName) {
    return List.copyOf(byName.keySet()).get(random.nextInt(byName.size()));
  }

  private static void closeQuietly(WritableFile file) {
    try {
      file.close();
    } catch (IOException e) {
      assertThat(e).hasStackTraceContaining("power");
    }
  }
}
