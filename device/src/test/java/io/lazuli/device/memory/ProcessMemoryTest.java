package io.lazuli.device.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessMemoryTest {
  @TempDir Path root;

  @BeforeEach
  void describeTheMachine() throws IOException {
    write("proc/meminfo", "MemTotal:        8388608 kB\nMemFree: 5 kB");
  }

  @Test
  void withoutALimitTheMachinesMemoryCounts() throws IOException {
    write("proc/self/cgroup", "0::/a");
    write("sys/fs/cgroup/a/memory.max", "max");
    assertThat(limit()).isEqualTo(8L << 30);
  }

  @Test
  void theLowestLimitOfTheCgroupAndItsAncestorsCounts() throws IOException {
    write("proc/self/cgroup", "0::/storage.slice/osd@0.service");
    write("sys/fs/cgroup/storage.slice/osd@0.service/memory.max", "900");
    assertThat(limit()).isEqualTo(900);
    write("sys/fs/cgroup/storage.slice/memory.max", "800");
    assertThat(limit()).isEqualTo(800);
    write("sys/fs/cgroup/storage.slice/osd@0.service/memory.high", "700");
    assertThat(limit()).isEqualTo(700);
  }

  @Test
  void aVersionOneContainerSeesItsLimitAtTheTop() throws IOException {
    write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "600");
    write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1");
    assertThat(limit()).isEqualTo(600);
  }

  @Test
  void thisProcessIsResidentAndWithinItsLimit() {
    assertThat(ProcessMemory.SELF.residentBytes())
        .isBetween(1L << 20, ProcessMemory.SELF.limitBytes());
  }

  private long limit() {
    return new ProcessMemory(root).limitBytes();
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    Files.writeString(root.resolve(file), text + "\n");
  }
}
