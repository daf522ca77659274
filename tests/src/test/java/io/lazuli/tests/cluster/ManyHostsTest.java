package io.lazuli.tests.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Network;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Three hosts, set up by the commands of docs/deployment.md alone. */
class ManyHostsTest {
  private static final List<String> HOSTS = List.of("ash", "birch", "cedar");
  private static final int OBJECTS = 6;

  private final Path scratch = Scratch.inMemory();
  private final Network network = new Network();
  private final StringBuilder appended = new StringBuilder();

  @AfterEach
  void cleanUp() {
    HOSTS.parallelStream().forEach(host -> lazuli(host, "down").run());
    network.close();
    Scratch.delete(scratch);
  }

  @Test
  void writesStayExactWhileAHostIsCutOffAndComesBack() throws IOException {
    String token = found();
    join("birch", token);
    join("cedar", token);
    lazuli("cedar", "host", "token").run().assertRefused("on the founding host");
    HOSTS.parallelStream().forEach(this::addOsd);
    lazuli("ash", "ceph", "osd", "pool", "create", "data").ok();
    Await.until("a clean cluster", this::isWhole);
    assertThat(lazuli("ash", "ceph", "osd", "crush", "rule", "dump").ok().out())
        .contains("\"host\"");

    appendToEach("before;");
    String outsider = network.addHost("elm");
    network.cutOff("cedar", "ash", "birch");
    appendToEach("while cut off;");
    assertThat(status().at("/osdmap/num_up_osds").asInt()).isEqualTo(2);
    assertAClientOfTheMinorityFindsTheMajority();
    network.heal();
    appendToEach("after;");
    Await.until("cedar to catch up", this::isWhole);

    lazuli("birch", "down").ok();
    for (int i = 0; i < OBJECTS; i++) {
      assertThat(stock("rados", "-p", "data", "get", "log" + i, "-").ok().out())
          .isEqualTo(appended.toString());
    }

    lazuli("cedar", "down").ok();
    lazuli("ash", "down").ok();
    lazuli("elm", "host", "join", token, "--address", outsider)
        .run()
        .assertRefused("monitor", "lazuli up on the founding host");
    assertThat(scratch.resolve("elm")).doesNotExist();
  }

  /** The client reaches every monitor, but is told only of the one that is cut off. */
  private void assertAClientOfTheMinorityFindsTheMajority() {
    Path conf = scratch.resolve("ash/lazuli/cluster/ceph.conf");
    String cedar = "[v2:[" + network.addressOf("cedar") + "]:16800]";
    JsonNode status =
        network.on("elm", "ceph", "-c", conf, "-m", cedar, "status", "-f", "json").ok().json();
    assertThat(status.get("quorum")).hasSize(2);
  }

  private String found() throws IOException {
    Path names = Files.writeString(scratch.resolve("hosts"), network.addHost("ash") + " ash.test");
    Function<String, Outcome> found =
        address ->
            lazuli("ash", "host", "found", "--address", address, "--name", "ash")
                .env("LAZULI_JAVA_OPTS", "-Djdk.net.hosts.file=" + names)
                .run();
    found.apply("elm.test").assertRefused("no address is known for elm.test");
    String printed = found.apply("ash.test").assertSucceeded().out();
    return printed.replaceAll("(?s).*host join (\\S+) .*", "$1");
  }

  private void join(String host, String token) {
    String address = network.addHost(host);
    if (host.equals("birch")) {
      assertBadTokensAreRefused(host, address, token);
    }
    lazuli(host, "host", "join", token, "--address", address, "--name", host).ok();
  }

  private void assertBadTokensAreRefused(String host, String address, String token) {
    String expiring = lazuli("ash", "host", "token", "--ttl", "1s").ok().out().strip();
    int inSecret = token.length() - 5;
    String wrong =
        token.substring(0, inSecret)
            + (token.charAt(inSecret) == 'A' ? 'B' : 'A')
            + token.substring(inSecret + 1);
    lazuli(host, "host", "join", wrong, "--address", address)
        .run()
        .assertRefused("does not accept");
    lazuli(host, "host", "join", token.substring(0, 30), "--address", address)
        .run()
        .assertRefused("not a whole token");
    lazuli(host, "host", "join", token, "--address", address, "--name", "ash")
        .run()
        .assertRefused("ash", "another --name");
    Command.of("sleep", 1).ok();
    lazuli(host, "host", "join", expiring, "--address", address).run().assertRefused("expired");
    assertThat(scratch.resolve(host)).doesNotExist();
  }

  private void addOsd(String host) {
    Path disk = scratch.resolve(host + ".disk");
    Command.of("truncate", "-s", "256M", disk).ok();
    lazuli(host, "host", "add-osd", "--device", disk).ok();
  }

  private void appendToEach(String text) {
    for (int i = 0; i < OBJECTS; i++) {
      stock("rados", "-p", "data", "append", "log" + i, "-").input(text.getBytes(UTF_8)).ok();
    }
    appended.append(text);
  }

  private boolean isWhole() {
    JsonNode status = status();
    return status.get("quorum").size() == 3
        && status.at("/osdmap/num_up_osds").asInt() == 3
        && status
            .at("/pgmap/pgs_by_state")
            .findValuesAsText("state_name")
            .equals(List.of("active+clean"));
  }

  private JsonNode status() {
    return stock("ceph", "status", "-f", "json").ok().json();
  }

  private Command stock(String tool, Object... words) {
    return network
        .on("ash", tool, "-c", scratch.resolve("ash/lazuli/cluster/ceph.conf"))
        .with(words);
  }

  private Command lazuli(String host, Object... words) {
    return network
        .on(host, Checkout.path("lazuli"))
        .with(words)
        .env("XDG_DATA_HOME", scratch.resolve(host));
  }
}
