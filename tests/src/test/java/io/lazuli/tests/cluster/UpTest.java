package io.lazuli.tests.cluster;

import static io.lazuli.tests.harness.Checkout.lazuli;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.LoopDevice;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.PortRange;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** {@code up} and {@code down} at their edges. */
class UpTest {
  private final Path scratch = Scratch.inMemory();
  private final Path dir = scratch.resolve("my cluster (1)");
  private final PortRange ports = PortRange.claim();

  @AfterEach
  void cleanUp() throws IOException {
    if (Files.exists(dir)) {
      lazuli("down", dir).run();
    }
    ports.close();
    Scratch.delete(scratch);
  }

  private Outcome up(Object... flags) {
    return lazuli("up", dir, "--port", ports.base()).with(flags).run();
  }

  private List<ProcessHandle> daemonsOf(Path folder) {
    return ProcessHandle.allProcesses()
        .filter(process -> process.info().commandLine().orElse("").contains(folder + "/ceph.conf"))
        .toList();
  }

  @Test
  void badFlagsAreRefusedBeforeAnythingIsMade() {
    up("--osds", 0).assertRefused("--osds");
    up("--osd", 1).assertRefused("did you mean --osds?");
    up("--mons", 2).assertRefused("1, 3 or 5");
    up("--size", "1M").assertRefused("at least");
    up("--size", "big").assertRefused("not a size");
    up("--device", scratch.resolve("absent")).assertRefused("absent", "No such file");
    lazuli("down", dir).run().assertRefused("no cluster in");
    assertThat(dir).doesNotExist();
  }

  @Test
  void aBusyPortIsNamed() throws IOException {
    try (ServerSocket busy = PortRange.bind(ports.base() + 40)) {
      up().assertRefused("port " + busy.getLocalPort() + " is in use");
    }
    assertThat(dir).doesNotExist();
  }

  @Test
  void aFolderWithOtherFilesIsLeftAlone() throws IOException {
    Path letter = Files.writeString(Files.createDirectory(dir).resolve("letter"), "dear");
    up().assertRefused("not empty");
    assertThat(dir.toFile().list()).containsExactly("letter");
    assertThat(letter).hasContent("dear");
  }

  @Test
  void aDeviceThatHoldsDataIsKeptUntilItIsWiped() throws IOException {
    try (LoopDevice device = LoopDevice.ofSize("256M")) {
      Command.of("mkfs.ext4", "-q", device.path()).ok();
      up("--device", device.path()).assertRefused("an ext file system", "--force");

      Path mountPoint = Files.createDirectory(scratch.resolve("mounted"));
      Command.of("mount", device.path(), mountPoint).ok();
      try {
        up("--device", device.path(), "--force").assertRefused("mounted on " + mountPoint);
      } finally {
        Command.of("umount", mountPoint).ok();
      }
      lazuli("device", "wipe", device.path()).run().assertRefused("--yes-i-really-mean-it");
      Command.of("e2fsck", "-fn", device.path()).ok();
      assertThat(dir).doesNotExist();

      lazuli("device", "wipe", device.path(), "--yes-i-really-mean-it").ok();
      assertThat(lazuli("device", "ls", device.path()).ok().out()).endsWith("free\n");
      up("--device", device.path()).assertSucceeded();
      assertThat(lazuli("host", "add-osd", dir, "--device", device.path(), "--force").ok().out())
          .contains("left as it is")
          .doesNotContain("osd.1");
      assertThat(lazuli("device", "ls", device.path()).ok().out()).contains("osd.0 in cluster");

      // What an interrupted command leaves, after a boot has given its path to another disk.
      Path stranger = scratch.resolve("stranger");
      Command.of("mkfs.ext4", "-q", stranger, "256M").ok();
      Path unfinished = Files.createDirectory(dir.resolve("new-osd-00_" + UUID.randomUUID()));
      Files.createSymbolicLink(unfinished.resolve("block"), stranger);
      lazuli("up", dir).run().assertRefused("an ext file system");
      Command.of("e2fsck", "-fn", stranger).ok();
      Files.createSymbolicLink(Files.createDirectory(unfinished).resolve("block"), stranger);
      lazuli("host", "add-osd", dir, "--device", stranger, "--force").ok();
      assertThat(dir.resolve("osd.1/block")).isSymbolicLink();

      lazuli("down", dir).ok();
      lazuli("up", scratch.resolve("other"), "--port", ports.base(), "--device", device.path())
          .run()
          .assertRefused("osd.0 in cluster");
    }
  }

  @Test
  void aPartitionedDeviceIsRefusedEvenWithForce() {
    try (LoopDevice device = LoopDevice.ofSize("256M")) {
      Command.of("addpart", device.path(), 1, 2048, 2048).ok();
      try {
        up("--device", device.path(), "--force").assertRefused("is partitioned");
        lazuli("device", "wipe", device.path(), "--yes-i-really-mean-it")
            .run()
            .assertRefused("is partitioned");
      } finally {
        Command.of("delpart", device.path(), 1).ok();
      }
      assertThat(dir).doesNotExist();
    }
  }

  @Test
  void tooOldAJavaIsNamed() throws IOException {
    Path java = Files.createDirectories(scratch.resolve("jdk/bin")).resolve("java");
    Files.copy(Path.of("/bin/false"), java);
    Files.writeString(scratch.resolve("jdk/release"), "JAVA_VERSION=\"1.8.0_412\"\n");
    lazuli("up", dir)
        .env("JAVA_HOME", scratch.resolve("jdk"))
        .run()
        .assertRefused("is Java 8", "install Java 17");
    assertThat(dir).doesNotExist();
  }

  @Test
  void upAgainStartsOnlyWhatIsDownAndAFailedUpLeavesNothingRunning() throws IOException {
    try (TestCluster cluster = TestCluster.lazuli("--osds", 2, "--size", "256M")) {
      assertThat(Files.getPosixFilePermissions(cluster.dir().resolve("keyring")))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
      long monitor = cluster.pid("mon.a");
      long survivor = cluster.pid("osd.0");
      cluster.kill("osd.1");
      String settings = Files.readString(cluster.conf());
      Files.writeString(cluster.conf(), settings + "osd_memory_targit = 1G\n");
      assertThat(cluster.up().err()).hasLineCount(1).contains("did you mean osd_memory_target?");
      Files.writeString(cluster.conf(), settings);
      assertThat(List.of(cluster.pid("mon.a"), cluster.pid("osd.0")))
          .containsExactly(monitor, survivor);
      cluster.upCommand().with("--auth", "none").run().assertRefused("made with --auth cephx");

      cluster.down();
      assertThat(daemonsOf(cluster.dir())).isEmpty();
      cluster.ours("rados", "lspools").run().assertRefused("monitor");

      Path device = cluster.dir().resolve("osd.1/block");
      Files.move(device, scratch.resolve("unplugged"));
      cluster.upCommand().run().assertRefused("osd.1", device.toString());
      assertThat(daemonsOf(cluster.dir())).isEmpty();
    }
  }

  @Test
  void aMovedFolderWithSpacesStartsWithItsData() throws IOException {
    Path first = scratch.resolve("first");
    lazuli("up", first, "--port", ports.base(), "--osds", 1, "--size", "256M", "--auth", "none")
        .ok();
    Path letter = Files.writeString(scratch.resolve("letter"), "dear");
    lazuli("rados", "-c", first.resolve("ceph.conf"), "-p", "data", "put", "x", letter).ok();
    lazuli("down", first).ok();

    Files.move(first, dir);
    up().assertSucceeded();
    assertThat(
            Command.of("rados", "-c", dir.resolve("ceph.conf"), "-p", "data", "get", "x", "-")
                .ok()
                .out())
        .isEqualTo("dear");
    assertThat(first).doesNotExist();
  }
}
