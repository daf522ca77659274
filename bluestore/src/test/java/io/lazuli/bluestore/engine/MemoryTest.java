package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.writing;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.memory.ProcessMemory;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The real caches in a process of their own, since the setting is for a whole process. {@code
 * -Dlazuli.memory=1024} runs it with the default setting.
 */
class MemoryTest {
  private static final int MIB = 1 << 20;
  private static final int PIECE_BYTES = 64 << 10;

  @Test
  void memoryGoesToDataThenToOmapsThenToRequestsAndStaysWithinTheSetting(@TempDir Path folder)
      throws IOException, InterruptedException {
    MemoryBudget budget = new MemoryBudget(Long.getLong("lazuli.memory", 448) * MIB);
    List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
    command.addAll(budget.jvmFlags());
    command.addAll(
        List.of(
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dlogback.configurationFile=" + System.getProperty("logback.configurationFile"),
            "-cp",
            System.getProperty("java.class.path"),
            Run.class.getName(),
            Long.toString(budget.totalBytes()),
            folder.resolve("block").toString()));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    System.out.print(output);
    assertThat(process.waitFor()).as(output).isZero();
  }

  /** Each kind of load works on a third of the setting, and must come to hold a fifth of it. */
  static final class Run {
    private final MemoryBudget budget;
    private final BlueStore store;
    private final int pieces;
    private final long largeBytes;

    Run(MemoryBudget budget, BlueStore store) {
      this.budget = budget;
      this.store = store;
      pieces = (int) (budget.totalBytes() / 3 / PIECE_BYTES);
      largeBytes = budget.totalBytes() / 5;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
      MemoryBudget budget = new MemoryBudget(Long.parseLong(arguments[0]));
      try (RandomAccessFile file = new RandomAccessFile(arguments[1], "rw")) {
        file.setLength(4 * budget.totalBytes());
      }
      DeviceSet devices = DeviceSet.open(Path.of(arguments[1]), null, null);
      StoreIdentity identity = new StoreIdentity(new UUID(1, 1), 0, Map.of());
      try (BlueStore store = BlueStore.format(devices, budget, identity, false)) {
        Run run = new Run(budget, store);
        run.fill();
        run.readData();
        run.readOmap();
        run.holdRequests();
      }
      String peak =
          Files.readAllLines(Path.of("/proc/self/status")).stream()
              .filter(line -> line.startsWith("VmHWM:"))
              .findFirst()
              .orElseThrow();
      System.out.println(peak);
      assertThat(Long.parseLong(peak.replaceAll("\\D", "")) << 10).isLessThan(budget.totalBytes());
    }

    private void fill() {
      byte[] bytes = randomBytes(1, PIECE_BYTES);
      store.commit(new Transaction().createCollection(TestStores.COLLECTION, 0)).join();
      for (int i = 0; i < pieces; i++) {
        var committed =
            store.commit(
                writing(object("o" + i), 0, bytes)
                    .omapSet(object("index"), key(i), Bytes.wrap(bytes)));
        if (i % 32 == 0 || i == pieces - 1) {
          committed.join();
        }
      }
    }

    private void readData() {
      repeatUntil(
          i -> store.read(object("o" + i), 0, PIECE_BYTES).join().release(),
          () -> store.objectCacheBytes() > largeBytes && store.databaseCacheBytes() < largeBytes);
      report("data");
    }

    private void readOmap() {
      repeatUntil(
          i -> store.omapGet(object("index"), List.of(key(i))),
          () ->
              store.databaseCacheBytes() > largeBytes && store.objectCacheBytes() < largeBytes / 2);
      report("omap");
    }

    /** Takes most of the direct memory, as requests in flight do. */
    private void holdRequests() throws InterruptedException {
      long before = cachedBytes();
      List<ByteBuf> requests = new ArrayList<>();
      for (long held = 0; held < budget.directBytes() - 48 * MIB; held += 4 * MIB) {
        requests.add(AlignedBuffers.allocate(4 * MIB).writeZero(4 * MIB));
        Thread.sleep(5);
      }
      TestStores.await(() -> cachedBytes() < before * 7 / 8);
      report("requests");
      requests.forEach(ByteBuf::release);
    }

    private void repeatUntil(IntConsumer read, BooleanSupplier reached) {
      long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
      for (int i = 0; i % 64 != 0 || !reached.getAsBoolean(); i++) {
        read.accept(i % pieces);
        if (System.nanoTime() - deadline > 0) {
          report("stuck");
          throw new AssertionError("the memory does not follow the load");
        }
      }
    }

    private long cachedBytes() {
      return store.objectCacheBytes() + store.databaseCacheBytes();
    }

    private void report(String load) {
      System.out.printf(
          "%s: objects %d MiB, RocksDB %d MiB, process %d MiB%n",
          load,
          store.objectCacheBytes() / MIB,
          store.databaseCacheBytes() / MIB,
          ProcessMemory.SELF.residentBytes() / MIB);
    }

    private static Bytes key(int number) {
      return Bytes.of(Integer.toString(1_000_000 + number));
    }
  }
}
