package io.lazuli.tests.cluster;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.LoopDevice;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tests.harness.TestCluster;
import io.lazuli.tools.Lazuli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Stock {@code rados} stores real files, every daemon is killed, and nothing is lost. */
class MainJobTest {
  private static final long MAX_OBJECT_BYTES = 128L << 20;

  @Test
  void filesSurviveTheKillOfEveryDaemon() throws IOException {
    try (TestCluster cluster = TestCluster.lazuliAsShipped(Scratch.onDisk())) {
      assertThat(cluster.daemons()).containsExactly("mon.a", "osd.0", "osd.1", "osd.2");
      Map<String, Path> files = putJdkFiles(cluster);
      cluster.killAll();
      cluster.up();
      assertHoldsExactly(cluster, files);
    }
  }

  @Test
  void filesSurviveOnALoopDeviceThatTheKernelRenames() throws IOException {
    LoopDevice device = LoopDevice.ofSize("1G");
    try (TestCluster cluster = TestCluster.lazuli("--device", device.path())) {
      Map<String, Path> files = putJdkFiles(cluster);
      cluster.killAll();
      device = device.renamed();
      cluster.up();
      assertThat(cluster.dir().resolve("osd.0/block").toRealPath()).isEqualTo(device.path());
      assertHoldsExactly(cluster, files);
    } finally {
      device.close();
    }
  }

  /** Returns the files by object name. Any that exceeds an object's limit is left out. */
  private static Map<String, Path> putJdkFiles(TestCluster cluster) throws IOException {
    Path lib = Path.of(System.getProperty("java.home"), "lib");
    Map<String, Path> files = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(lib)) {
      paths
          .filter(file -> Files.isRegularFile(file) && file.toFile().length() <= MAX_OBJECT_BYTES)
          .forEach(file -> files.put(lib.relativize(file).toString(), file));
    }
    assertThat(files).hasSizeGreaterThan(30);
    files.entrySet().parallelStream()
        .forEach(
            file ->
                cluster.stock("rados", "-p", "data", "put", file.getKey(), file.getValue()).ok());
    return files;
  }

  private static void assertHoldsExactly(TestCluster cluster, Map<String, Path> files) {
    assertThat(cluster.stock("rados", "-p", "data", "ls").ok().lines())
        .containsExactlyInAnyOrderElementsOf(files.keySet());
    assertThat(cluster.ours("rados", "-p", "data", "ls").ok().lines())
        .containsExactlyInAnyOrderElementsOf(files.keySet());
    files.entrySet().parallelStream()
        .forEach(file -> assertBothClientsRead(cluster, file.getKey(), file.getValue()));

    String largest =
        Collections.max(files.keySet(), comparing(name -> files.get(name).toFile().length()));
    Path copy = cluster.scratch().resolve("largest");
    cluster.ours("rados", "-p", "data", "get", largest, copy).ok();
    assertThat(copy).hasSameBinaryContentAs(files.get(largest));
  }

  private static void assertBothClientsRead(TestCluster cluster, String object, Path original) {
    Path stockCopy = cluster.scratch().resolve("stock-" + object.replace('/', '_'));
    Path ourCopy = cluster.scratch().resolve("ours-" + object.replace('/', '_'));
    cluster.stock("rados", "-p", "data", "get", object, stockCopy).ok();
    // The same command in this JVM: starting one for each file would take a minute.
    String[] get = {
      "rados", "-c", cluster.conf().toString(), "-p", "data", "get", object, ourCopy.toString()
    };
    assertThat(Lazuli.commandLine("rados").execute(get)).as(object).isZero();
    assertThat(stockCopy).hasSameBinaryContentAs(original);
    assertThat(ourCopy).hasSameBinaryContentAs(original);
    Scratch.delete(stockCopy);
    Scratch.delete(ourCopy);
  }
}
