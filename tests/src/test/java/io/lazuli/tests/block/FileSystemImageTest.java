package io.lazuli.tests.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileSystemImageTest {
  private final TestCluster cluster = TestCluster.sharedLazuli();

  @ParameterizedTest
  @ValueSource(strings = {"replicated", "erasure"})
  void ext4ComesOutIdenticalThroughASnapshotACloneAndNbd(String kind, @TempDir Path folder) {
    String pool = "ext4-" + kind;
    String data = pool + "-data";
    Path original = folder.resolve("original");
    Path copy = folder.resolve("copy");
    Command.of(
            "/usr/sbin/mke2fs", "-q", "-t", "ext4", "-d", Checkout.path("osd/src"), original, "32M")
        .ok();
    ceph("osd", "pool", "create", pool, 8, 8);
    if (kind.equals("erasure")) {
      ceph("osd", "erasure-code-profile", "set", data, "k=2", "m=1", "crush-failure-domain=osd");
      ceph("osd", "pool", "create", data, 8, 8, "erasure", data);
    } else {
      ceph("osd", "pool", "create", data, 8, 8);
    }

    cluster.stock("rbd", "create", pool + "/disk", "--size", "32M", "--data-pool", data).ok();
    Command.of(
            "qemu-img", "convert", "-n", "-f", "raw", "-O", "raw", original, librbd(pool + "/disk"))
        .ok();
    cluster.stock("rbd", "snap", "create", pool + "/disk@s").ok();
    Command.of("qemu-io", "-f", "raw", "-c", "write -P 255 0 6M", librbd(pool + "/disk")).ok();
    cluster.ours("rbd", "clone", pool + "/disk@s", pool + "/clone", "--data-pool", data).ok();

    try (NbdExport export =
        NbdExport.start(cluster, pool + "/clone", pool + "/disk@s", "--port", 0)) {
      Command.of("qemu-img", "compare", "-f", "raw", "-F", "raw", original, export.uri(1)).ok();
      // The boot block is zeros, so this changes nothing but copies the first object up.
      Command.of("qemu-io", "-f", "raw", "-c", "write -P 0 0 512", export.uri(0)).ok();
      Command.of("qemu-img", "convert", "-f", "raw", "-O", "raw", export.uri(0), copy).ok();
    }
    assertThat(copy).hasSameBinaryContentAs(original);
    Command.of("qemu-img", "compare", "-f", "raw", "-F", "raw", original, librbd(pool + "/clone"))
        .ok();
    Command.of("/usr/sbin/e2fsck", "-fn", copy).ok();
  }

  private void ceph(Object... words) {
    cluster.stock("ceph", words).ok();
  }

  private String librbd(String image) {
    return "rbd:" + image + ":conf=" + cluster.conf();
  }
}
