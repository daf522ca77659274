package io.lazuli.tests.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.CommandReply;
import io.lazuli.tools.host.Daemon;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.LocalGateway;
import io.lazuli.tools.host.Shutdown;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A cluster of real processes on loopback, Lazuli or real Ceph. Closing it ends the daemons, keeps
 * their logs under {@code tests/target/cluster-logs} and deletes the rest.
 */
public final class TestCluster implements AutoCloseable {
  private static TestCluster sharedLazuli;
  private static TestCluster sharedCeph;

  private final Path program;
  private final Path scratch;
  private final PortRange ports = PortRange.claim();
  private final Thread onExit = new Thread(this::stopAndDelete);

  private boolean asShipped;

  private TestCluster(Path program, Path scratch) {
    this.program = program;
    this.scratch = scratch;
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** {@code lazuli up} with these flags, its devices in memory. */
  public static TestCluster lazuli(Object... flags) {
    return lazuliIn(Scratch.inMemory(), flags);
  }

  /** As {@link #lazuli}, in a scratch folder that the cluster then owns. */
  public static TestCluster lazuliIn(Path scratch, Object... flags) {
    return new TestCluster(Checkout.path("lazuli"), scratch).create(flags);
  }

  /** As {@link #lazuliIn}, without the JVM options that the build gives the tests' daemons. */
  public static TestCluster lazuliAsShipped(Path scratch) {
    TestCluster cluster = new TestCluster(Checkout.path("lazuli"), scratch);
    cluster.asShipped = true;
    return cluster.create();
  }

  /** {@code ceph-peer up} with these flags, its devices in memory. */
  public static TestCluster realCeph(Object... flags) {
    return realCephIn(Scratch.inMemory(), flags);
  }

  public static TestCluster realCephIn(Path scratch, Object... flags) {
    return new TestCluster(Checkout.path("tests/bin/ceph-peer"), scratch).create(flags);
  }

  /** One default cluster for all tests that keep to their own pools and kill nothing. */
  public static synchronized TestCluster sharedLazuli() {
    if (sharedLazuli == null) {
      sharedLazuli = lazuli("--size", "2G");
    }
    return sharedLazuli;
  }

  /** The real Ceph that the differential tests share: one OSD, cephx. */
  public static synchronized TestCluster sharedCeph() {
    if (sharedCeph == null) {
      sharedCeph = realCeph("--size", "1G", "--no-fill", "--auth", "cephx");
      // Ceph's monitor knows no capacity until its manager's next report.
      Await.until(
          "Ceph's capacity", () -> sharedCeph.status().at("/pgmap/bytes_total").asLong() > 0);
    }
    return sharedCeph;
  }

  private TestCluster create(Object... flags) {
    try {
      upCommand().with("--port", port()).with(flags).ok();
      return this;
    } catch (AssertionError e) {
      close();
      throw e;
    }
  }

  public Path dir() {
    return scratch.resolve("cluster");
  }

  /** A folder for the test's own files, deleted with the cluster. */
  public Path scratch() {
    return scratch;
  }

  public Path conf() {
    return dir().resolve("ceph.conf");
  }

  /** The first of the cluster's hundred ports. */
  public int port() {
    return ports.base();
  }

  /** A stock tool such as {@code rados}, {@code ceph} or {@code rbd}, aimed at this cluster. */
  public Command stock(String tool, Object... words) {
    return Command.of(tool, "-c", conf()).with(words);
  }

  /** Lazuli's tool of that name, aimed at this cluster. */
  public Command ours(String tool, Object... words) {
    return Checkout.lazuli(tool, "-c", conf()).with(words);
  }

  /** {@code lazuli up} again, which starts what is not running. */
  public Outcome up(Object... flags) {
    return upCommand().with(flags).ok();
  }

  public Command upCommand() {
    Command up = Command.of(program, "up", dir());
    return asShipped ? up.env("LAZULI_JAVA_OPTS", "") : up;
  }

  public void down() {
    Command.of(program, "down", dir()).ok();
  }

  /** The names of the daemons that have a pid file, such as {@code mon.a} and {@code osd.0}. */
  public List<String> daemons() {
    try (Stream<Path> files = Files.list(dir().resolve("run"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".pid"))
          .map(name -> name.substring(0, name.length() - ".pid".length()))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public long pid(String daemon) {
    try {
      return Long.parseLong(Files.readString(dir().resolve("run/" + daemon + ".pid")).strip());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a signal, such as {@code STOP} or {@code CONT}, to the daemons at once. */
  public void signal(String signal, String... daemons) {
    Command.of("kill", "-" + signal).with(Stream.of(daemons).map(this::pid).toArray()).ok();
  }

  /** SIGKILL, and waits until the daemons have let go of their devices and ports. */
  public void kill(String... daemons) {
    signal("KILL", daemons);
    Stream.of(daemons).forEach(this::awaitEnd);
  }

  public void awaitEnd(String daemon) {
    long pid = pid(daemon);
    Await.until(daemon + " to die", () -> Shutdown.hasEnded(pid));
  }

  public void killAll() {
    kill(daemons().toArray(String[]::new));
  }

  public JsonNode status() {
    return query("status");
  }

  /**
   * The JSON answer to a monitor command without arguments. This is for polling: each run of the
   * stock {@code ceph} takes the processor from the daemons that are being waited for.
   */
  public JsonNode query(String words) {
    try (Rados rados =
        Rados.builder().configFile(conf()).connectTimeout(Await.DEADLINE).connect()) {
      CommandReply reply =
          Rados.await(
              rados
                  .cluster()
                  .command(io.lazuli.rados.admin.Command.of(words).with("format", "json")));
      return new ObjectMapper().readTree(reply.orThrow().toUtf8());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until this many OSDs are up and every PG is active+clean. */
  public void awaitClean(int upOsds) {
    Await.until(upOsds + " OSDs up and all PGs clean", () -> isClean(status(), upOsds));
  }

  private static boolean isClean(JsonNode status, int upOsds) {
    JsonNode states = status.at("/pgmap/pgs_by_state");
    return status.at("/osdmap/num_up_osds").asInt() == upOsds
        && states.size() == 1
        && states.get(0).get("state_name").asText().equals("active+clean");
  }

  private void stopAndDelete() {
    try (ports) {
      if (HostFolder.at(dir()).isSetUp()) {
        killWhatRuns(HostFolder.at(dir()));
      } else if (Files.exists(conf())) {
        down();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      keepLogs();
      Scratch.delete(scratch);
    }
  }

  /** An orderly stop takes seconds, to save what is about to be deleted. */
  private static void killWhatRuns(HostFolder folder) throws IOException {
    List<ProcessHandle> running =
        Stream.of(List.of(LocalGateway.NAME), folder.osds(), folder.monitors())
            .flatMap(List::stream)
            .flatMap(name -> new Daemon(folder, name).process().stream())
            .toList();
    running.forEach(ProcessHandle::destroyForcibly);
    Await.until(
        "the daemons to die",
        () -> running.stream().map(ProcessHandle::pid).allMatch(Shutdown::hasEnded));
  }

  private void keepLogs() {
    Path kept = Checkout.path("tests/target/cluster-logs");
    if (Files.exists(dir().resolve("log"))) {
      Command.of("mkdir", "-p", kept).ok();
      Command.of("cp", "-r", dir().resolve("log"), kept.resolve(scratch.getFileName())).ok();
    }
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(onExit);
    stopAndDelete();
  }
}
