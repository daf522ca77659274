package io.lazuli.tests.block;

import static io.lazuli.rados.Rados.await;
import static io.lazuli.tests.block.RawNbdClient.ACK;
import static io.lazuli.tests.block.RawNbdClient.DISCONNECT;
import static io.lazuli.tests.block.RawNbdClient.READ;
import static io.lazuli.tests.block.RawNbdClient.TRIM;
import static io.lazuli.tests.block.RawNbdClient.WRITE;
import static io.lazuli.tests.block.RawNbdClient.WRITE_ZEROES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.block.image.Image;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.block.image.Images;
import io.lazuli.rados.Rados;
import io.lazuli.tests.client.Pools;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NbdTest {
  private static final int SIGSTOP = 19;
  private static final int SIZE = 64 << 20;
  private static final int EPERM = 1;
  private static final int EINVAL = 22;
  private static final int ENOSPC = 28;
  private static final byte[] DATA = {1, 2, 3};

  private static TestCluster cluster;
  private static Rados rados;
  private static Images images;
  private static NbdExport export;

  @BeforeAll
  static void export() {
    cluster = TestCluster.sharedLazuli();
    rados = Rados.connect(cluster.conf());
    Pools.create(rados, "nbd");
    images = new Images(rados, rados.pool("nbd"));
    for (String name : List.of("raw", "qemu", "killed", "fenced", "secure")) {
      images.create(name, SIZE, ImageOptions.DEFAULT);
    }
    try (Image image = images.open("raw")) {
      image.createSnapshot("s");
    }
    export = NbdExport.start(cluster, "nbd/raw", "nbd/raw@s", "nbd/qemu", "--port", 0);
  }

  @AfterAll
  static void stop() {
    export.close();
    await(rados.cluster().deletePool("nbd"));
    rados.close();
  }

  private static RawNbdClient connect(NbdExport server, String name) throws IOException {
    RawNbdClient client = new RawNbdClient(server.address());
    assertThat(client.go(name)).isEqualTo(ACK);
    return client;
  }

  @Test
  void badOptionsAreRefusedAndTheHandshakeGoesOn() throws IOException {
    assertThat(export.address().getAddress().isLoopbackAddress()).isTrue();
    try (RawNbdClient client = new RawNbdClient(export.address())) {
      assertThat(client.option(999, DATA)).isEqualTo(0x8000_0001);
      assertThat(client.option(5, new byte[0])).as("TLS").isEqualTo(0x8000_0002);
      assertThat(client.option(7, new byte[] {-1, -1, -1, -1})).isEqualTo(0x8000_0003);
      assertThat(client.option(7, new byte[1 << 20])).isEqualTo(0x8000_0009);
      assertThat(client.go("nbd/none")).isEqualTo(0x8000_0006);
      assertThat(client.go("")).isEqualTo(ACK);
      assertThat(client.read(SIZE - 1, 1)).containsExactly(0);
    }
  }

  @Test
  void badRequestsGetTheirErrorAndTheConnectionGoesOn() throws IOException {
    try (RawNbdClient client = connect(export, "nbd/raw");
        RawNbdClient snapshot = connect(export, "nbd/raw@s")) {
      assertThat(client.write(5, DATA)).isZero();
      assertThat(client.write(SIZE - 2, DATA)).isEqualTo(ENOSPC);
      assertThat(client.write(0, new byte[(32 << 20) + 1])).isEqualTo(EINVAL);
      assertThat(client.command(0, READ, SIZE, 1)).isEqualTo(EINVAL);
      assertThat(client.command(0, READ, 0, (32 << 20) + 1)).isEqualTo(EINVAL);
      assertThat(client.command(0, TRIM, -1, 2)).isEqualTo(EINVAL);
      assertThat(client.command(0, WRITE_ZEROES, 0, -1)).isEqualTo(ENOSPC);
      assertThat(client.command(0, 99, 0, 1)).isEqualTo(EINVAL);
      assertThat(client.command(1 << 9, READ, 0, 1)).isEqualTo(EINVAL);
      assertThat(snapshot.write(5, DATA)).isEqualTo(EPERM);

      assertThat(client.read(5, 3)).isEqualTo(DATA);
      assertThat(snapshot.read(5, 3)).containsOnly(0);
      snapshot.send(new byte[28]);
      assertThat(snapshot.receive(1)).as("after a request without its magic number").isEmpty();
      client.request(0, WRITE, 100, 3);
      client.send(DATA);
      client.request(0, DISCONNECT, 0, 0);
      assertThat(client.reply()).isZero();
      assertThat(client.receive(1)).isEmpty();
    }
  }

  @Test
  void aClientThatReadsNoRepliesOrVanishesHoldsUpNobody() throws IOException {
    for (int round = 0; round < 4; round++) {
      try (RawNbdClient greedy = connect(export, "nbd/raw@s");
          RawNbdClient other = connect(export, "nbd/raw@s")) {
        for (int i = 0; i < 1000; i++) {
          greedy.request(0, READ, 0, 32 << 20);
        }
        assertThat(other.read(0, 4 << 20)).hasSize(4 << 20);
        other.request(0, READ, 0, 32 << 20);
      }
    }
  }

  @Test
  void qemuSeesHolesWhereItTrimmedAndZeroed() {
    Command io = Command.of("qemu-io", "-f", "raw", "-d", "unmap", export.uri(2));
    for (String step :
        List.of(
            "write -f -P 7 0 17M",
            "discard 4M 4M",
            "write -z -u 8M 4M",
            "write -z 20M 5M",
            "write -z -u 1000 24",
            "flush",
            "read -P 7 0 1000",
            "read -P 0 1000 24",
            "read -P 0 4M 8M",
            "read -P 7 12M 5M",
            "read -P 0 17M 15M")) {
      io.with("-c", step);
    }
    assertThat(io.ok().out()).doesNotContain("failed");

    List<String> data = new ArrayList<>();
    for (JsonNode run :
        Command.of("qemu-img", "map", "-f", "raw", "--output=json", export.uri(2)).ok().json()) {
      if (run.get("data").asBoolean()) {
        data.add((run.get("start").asLong() >> 20) + "+" + (run.get("length").asLong() >> 20));
      }
    }
    assertThat(data).containsExactly("0+4", "12+16");
    InetSocketAddress address = export.address();
    assertThat(
            Command.of("qemu-nbd", "--list", "-b", address.getHostString(), "-p", address.getPort())
                .ok()
                .out())
        .contains("exports available: 3", "nbd/raw@s", "base:allocation", "multi");
  }

  @Test
  void aKilledExportLosesNothingAndItsClientGoesOn(@TempDir Path folder) {
    Path socket = folder.resolve("socket");
    String options = "driver=nbd,server.type=unix,reconnect-delay=120,server.path=" + socket;
    NbdExport first = NbdExport.start(cluster, "nbd/killed", "--socket", socket);
    try (first;
        Command.Running client =
            Command.of("stdbuf", "-oL", "qemu-io", "--image-opts", options)
                .with(
                    "-c", "write -P 1 0 5M", "-c", "sigraise " + SIGSTOP, "-c", "write -P 2 5M 5M")
                .with("-c", "read -P 1 0 5M", "-c", "read -P 2 5M 5M")
                .start()) {
      long pid = client.process().pid();
      Await.until(
          "the client to stop itself after its first write",
          () -> Command.of("ps", "-o", "state=", "-p", pid).ok().out().strip().equals("T"));
      first.running().process().destroyForcibly().onExit().join();
      Command.of("kill", "-CONT", pid).ok();
      try (NbdExport second = NbdExport.start(cluster, "nbd/killed", "--socket", socket)) {
        assertThat(client.await().assertSucceeded().out()).doesNotContain("failed");
        second.stop();
      }
    }
    assertThat(cluster.stock("rbd", "lock", "ls", "nbd/killed").ok().out()).isEmpty();
    assertThat(socket).doesNotExist();
  }

  @Test
  void anExportThatHasLostItsLockWritesNoMore() throws IOException {
    try (NbdExport fenced = NbdExport.start(cluster, "nbd/fenced", "--port", 0);
        RawNbdClient client = connect(fenced, "")) {
      assertThat(client.write(0, DATA)).isZero();
      JsonNode lock =
          cluster.stock("rbd", "lock", "ls", "nbd/fenced", "--format", "json").ok().json().get(0);
      cluster
          .stock(
              "rbd",
              "lock",
              "rm",
              "nbd/fenced",
              lock.get("id").asText(),
              lock.get("locker").asText())
          .ok();

      try (Image successor = images.open("fenced")) {
        await(successor.discard(0, 1));
        assertThat(client.write(0, new byte[] {9, 9, 9})).isEqualTo(EPERM);
        assertThat(ImageModel.read(successor, 0, 3)).containsExactly(0, 2, 3);
      }
    }
  }

  @Test
  void withTlsOnlySignedClientsAreServed(@TempDir Path folder) throws IOException {
    Path authority = folder.resolve("ca-cert.pem");
    certify(folder, "ca");
    for (String role : List.of("server", "client")) {
      certify(
          folder,
          role,
          "-CA",
          authority,
          "-CAkey",
          folder.resolve("ca-key.pem"),
          "-addext",
          "basicConstraints=critical,CA:FALSE",
          "-addext",
          "subjectAltName=IP:127.0.0.1");
    }
    try (NbdExport secure =
            NbdExport.start(
                cluster,
                "nbd/secure",
                "--port",
                0,
                "--tls-ca",
                authority,
                "--tls-cert",
                folder.resolve("server-cert.pem"),
                "--tls-key",
                folder.resolve("server-key.pem"));
        RawNbdClient plain = new RawNbdClient(secure.address())) {
      Command io =
          Command.of(
                  "qemu-io",
                  "--object",
                  "tls-creds-x509,id=tls,endpoint=client,dir=" + folder,
                  "--image-opts")
              .with("driver=nbd,host=127.0.0.1,tls-creds=tls,port=" + secure.address().getPort())
              .with("-c", "write -P 5 0 3M", "-c", "read -P 5 0 3M");

      assertThat(plain.go("")).isEqualTo(0x8000_0005);
      assertThat(io.ok().out()).contains("read 3145728/3145728").doesNotContain("failed");
      Files.delete(folder.resolve("client-cert.pem"));
      Files.delete(folder.resolve("client-key.pem"));
      assertThat(io.run().exitCode()).isNotZero();
    }
  }

  @Test
  void aMissingImageAndABusyPortAreNamed() {
    cluster.ours("nbd", "nbd/none", "--port", 0).run().assertRefused("image 'none' does not exist");
    int port = export.address().getPort();
    cluster
        .ours("nbd", "nbd/raw@s", "--port", port)
        .run()
        .assertRefused("127.0.0.1:" + port, "in use");
  }

  private static void certify(Path folder, String role, Object... signing) {
    Command.of(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes")
        .with(
            "-subj",
            "/CN=" + role,
            "-keyout",
            folder.resolve(role + "-key.pem"),
            "-out",
            folder.resolve(role + "-cert.pem"))
        .with(signing)
        .ok();
  }
}
