package io.lazuli.tests.bench;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** {@code lazuli nbd} beside {@code qemu-nbd} over librbd, each with an image of one cluster. */
final class NbdBesideQemu {
  private record Job(String name, String pattern, int blockBytes, int depth) {}

  private static final List<Job> JOBS =
      List.of(
          new Job("1 MiB sequential writes, depth 16", "write", 1 << 20, 16),
          new Job("1 MiB sequential reads, depth 16", "read", 1 << 20, 16),
          new Job("4 KiB random writes, depth 32", "randwrite", Suites.SMALL, 32),
          new Job("4 KiB random reads, depth 32", "randread", Suites.SMALL, 32));
  private static final String IMAGE_SIZE = "256M";
  private static final int WARM_UP_ROUNDS = 2;

  private NbdBesideQemu() {}

  static String table(int rounds, Duration time) {
    try (TestCluster cluster = Contender.LAZULI.start(List.of("--osds", "3", "--size", "1G"))) {
      int ourPort = cluster.port() + 90;
      int theirPort = cluster.port() + 91;
      cluster.stock("rbd", "create", "--size", IMAGE_SIZE, "data/ours").ok();
      cluster.stock("rbd", "create", "--size", IMAGE_SIZE, "data/theirs").ok();
      try (var ours = cluster.ours("nbd", "data/ours", "--port", ourPort).start();
          var theirs = qemuNbd(cluster, theirPort).start()) {
        return compare(uri(ours, ourPort), uri(theirs, theirPort), rounds, time);
      }
    }
  }

  private static Command qemuNbd(TestCluster cluster, int port) {
    return Command.of("qemu-nbd", "--persistent", "--cache=none", "--format=raw")
        .with("--bind=127.0.0.1", "--port=" + port)
        .with("rbd:data/theirs:rbd_cache=false:conf=" + cluster.conf());
  }

  private static String uri(Command.Running server, int port) {
    Await.until("an NBD server", () -> listens(port) || !server.process().isAlive());
    if (!server.process().isAlive()) {
      throw new AssertionError(server.await());
    }
    return "nbd://127.0.0.1:" + port;
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException refused) {
      return false;
    }
  }

  private static String compare(String ours, String theirs, int rounds, Duration time) {
    StringBuilder table =
        Tables.heading("NBD, requests/s", "lazuli nbd", "qemu-nbd", "Ratio", "Target", "Met");
    for (Job job : JOBS) {
      List<Double> ourRates = new ArrayList<>();
      List<Double> theirRates = new ArrayList<>();
      for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
        double ourRate = rate(ours, job, time);
        double theirRate = rate(theirs, job, time);
        if (round >= 0) {
          ourRates.add(ourRate);
          theirRates.add(theirRate);
        }
      }
      table.append(Tables.rateLine(job.name, Row.median(ourRates), Row.median(theirRates), 1));
    }
    return table.toString();
  }

  /** Large requests sweep the image once, which spares the disk. */
  private static double rate(String uri, Job job, Duration time) {
    Fio fio = Fio.onNbd(uri).with("--size=" + IMAGE_SIZE);
    return (job.blockBytes > Suites.SMALL ? fio : fio.lasting(time))
        .run(job.pattern, job.blockBytes, job.depth)
        .rate();
  }
}
