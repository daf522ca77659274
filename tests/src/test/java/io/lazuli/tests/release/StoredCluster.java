package io.lazuli.tests.release;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Network;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tools.host.Shutdown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A cluster that travels in an archive: a monitor, a gateway, and OSDs on a plain, a ZNS and an SMR
 * device. Its ports are part of what is stored, so it runs in a network namespace of its own.
 */
final class StoredCluster implements AutoCloseable {
  static final List<String> OSDS = List.of("osd.0", "osd.1", "osd.2");
  private static final String HOST = "stored";

  private final Path scratch = Scratch.inMemory();
  private final Path dir = scratch.resolve("cluster");
  private final Network network = new Network();

  StoredCluster() {
    network.addHost(HOST);
  }

  void create() throws IOException {
    up("--osds", 1, "--size", "256M");
    down();
    Path conf = dir.resolve("ceph.conf");
    Files.writeString(conf, Files.readString(conf).replace("default_size = 1", "default_size = 3"));
    up("--osds", 2, "--zoned", "zns");
    up("--osds", 3, "--zoned", "smr", "--s3");
  }

  void pack(Path archive) {
    Command.of("tar", "--sparse", "--sort=name", "--exclude=cluster/log", "--exclude=cluster/run")
        .with("-I", "gzip -9n", "-cf", archive, "-C", scratch, "cluster")
        .ok();
  }

  void unpack(Path archive) {
    Command.of("tar", "--no-same-owner", "-xzf", archive, "-C", scratch).ok();
  }

  void up(Object... flags) {
    network.on(HOST, Checkout.path("lazuli"), "up", dir).with(flags).ok();
  }

  void down() {
    Checkout.lazuli("down", dir).ok();
  }

  void kill(List<String> daemons) throws IOException {
    for (String daemon : daemons) {
      String pid = Files.readString(dir.resolve("run/" + daemon + ".pid")).strip();
      Command.of("kill", "-KILL", pid).ok();
      Await.until(daemon + " to die", () -> Shutdown.hasEnded(Long.parseLong(pid)));
    }
  }

  Path device(String osd) {
    return dir.resolve(osd).resolve("block");
  }

  /** The script that writes and checks the contents, through stock clients. */
  Command contents(String verb, Object... words) {
    Path script = Checkout.path("tests/src/test/python/release_contents.py");
    return network.on(HOST, "/usr/bin/python3", "-B", script, verb, dir).with(words);
  }

  @Override
  public void close() {
    Checkout.lazuli("down", dir).run();
    network.close();
    Scratch.delete(scratch);
  }
}
