package io.lazuli.bluestore.balance;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.device.memory.ProcessMemory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The policy, with model caches in a process that is made of files. */
class BalancerTest {
  private static final long MIB = 1 << 20;
  private static final MemoryBounds BOUNDS = MemoryBudget.DEFAULT.bounds();

  private static final class Model implements ElasticCache {
    long held;
    long pinned;
    long traffic;
    long max;

    void load(long bytes) {
      traffic += bytes;
      held = Math.min(max, held + bytes);
    }

    @Override
    public Use use() {
      return new Use(held, pinned, traffic);
    }

    @Override
    public void resize(long maxBytes) {
      max = maxBytes;
      held = Math.min(held, max);
    }
  }

  @TempDir Path root;
  private final Model objects = new Model();
  private final Model database = new Model();
  private Balancer balancer;
  private long othersBytes = 250 * MIB;

  @BeforeEach
  void makeTheProcess() throws IOException {
    Files.createDirectories(root.resolve("proc/self"));
    Files.createDirectories(root.resolve("sys/fs/cgroup"));
    Files.writeString(root.resolve("proc/self/cgroup"), "0::/");
    balancer = new Balancer(BOUNDS, new ProcessMemory(root), List.of(objects, database));
  }

  @Test
  void aBusyCacheTakesAnIdleOnesMemoryAndLosesItAgain() throws IOException {
    run(10 * MIB, 0);
    assertThat(objects.held).isGreaterThan(400 * MIB);
    run(0, 10 * MIB);
    assertThat(database.held).isGreaterThan(400 * MIB);
    assertThat(objects.held).isEqualTo(BOUNDS.floorBytes());
    run(15 * MIB, 5 * MIB);
    assertThat((double) objects.held / database.held).isBetween(2.8, 3.2);
  }

  @Test
  void nothingIsEvictedWhileThereIsRoom() throws IOException {
    run(MIB, 0);
    long held = objects.held;
    run(0, MIB / 2);
    assertThat(objects.held).isEqualTo(held);
  }

  @Test
  void withEverythingElseAtItsCeilingTheProcessStillFits() throws IOException {
    run(10 * MIB, 10 * MIB);
    othersBytes = BOUNDS.othersCeilingBytes();
    database.pinned = MemoryBudget.DEFAULT.memtableBytes();
    run(10 * MIB, 10 * MIB);
    assertThat(resident()).isLessThanOrEqualTo(BOUNDS.totalBytes());
  }

  @Test
  void aCgroupLimitThatIsLoweredLaterIsFollowed() throws IOException {
    run(10 * MIB, 10 * MIB);
    assertThat(resident()).isGreaterThan(600 * MIB);
    Files.writeString(root.resolve("sys/fs/cgroup/memory.max"), Long.toString(500 * MIB));
    run(10 * MIB, 10 * MIB);
    assertThat(resident()).isBetween(300 * MIB, 450 * MIB);
  }

  private void run(long objectBytesEach, long databaseBytesEach) throws IOException {
    for (int review = 0; review < 200; review++) {
      Files.writeString(root.resolve("proc/self/status"), "VmRSS:\t" + (resident() >> 10) + " kB");
      balancer.review();
      objects.load(objectBytesEach);
      database.load(databaseBytesEach);
    }
  }

  private long resident() {
    return othersBytes + objects.held + database.held;
  }
}
