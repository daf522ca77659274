package io.lazuli.tests.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The page in headless Chromium, and the metrics. Screenshots are left in tests/target. */
class StatusPageTest {
  private static final String HTML_NAME = "<img src=x onerror=document.title='owned'>\"\\";

  private static TestCluster cluster;
  private static String address;

  @BeforeAll
  static void start() {
    cluster = TestCluster.lazuli("--osds", 2, "--zoned", "zns", "--size", "2G");
    address = "127.0.0.1:" + (cluster.port() + 99);
    cluster.stock("rados", "-p", "data", "put", "object", "/etc/os-release").ok();
    cluster.stock("ceph", "osd", "pool", "create", HTML_NAME, 1).ok();
    cluster.awaitClean(2);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  private static HttpResponse<String> request(String method, String path) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://" + address + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }

  /** The first answer in which a pattern occurs; a busy OSD may miss a round. */
  private static String awaitIn(String path, String pattern) {
    return awaitIn(address, path, pattern);
  }

  private static String awaitIn(String address, String path, String pattern) {
    AtomicReference<String> body = new AtomicReference<>();
    Await.until(
        pattern + " in " + path,
        () -> {
          body.set(
              Command.of("curl", "-s", "--noproxy", "*", "http://" + address + path).run().out());
          return Pattern.compile(pattern).matcher(body.get()).find();
        });
    return body.get();
  }

  /** The document once its script has drawn. No name resolves, so nothing else can be reached. */
  private static String render(String screenshot) {
    return Command.of(
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--user-data-dir=" + cluster.scratch().resolve("chromium"),
            "--window-size=1280,1200",
            "--virtual-time-budget=1500",
            "--dump-dom",
            "--screenshot=" + Checkout.path("tests/target").resolve(screenshot),
            "http://" + address + "/")
        .env("HOME", cluster.scratch())
        .ok()
        .out();
  }

  @Test
  void thePageShowsAHealthyClusterAndThenWhatToDoAboutAFailure() {
    awaitIn("/status.json", "(?s)^(?=.*HEALTH_OK)(?=.*\"p99\").*\"anchor\"");
    assertThat(render("status-healthy.png"))
        .contains(
            "<title>Lazuli: Healthy</title>",
            "2 of 2",
            "33 active+clean",
            "up, in",
            "class=\"zone anchor",
            "class=\"series")
        .contains("&lt;img src=x onerror=document.title='owned'&gt;")
        .doesNotContain("<img");

    cluster.kill("osd.1");
    awaitIn("/status.json", "(?s)^(?=.*degraded_objects)(?!.*peering).*OSD_DOWN");

    assertThat(render("status-degraded.png"))
        .contains(
            "<title>Lazuli: Warning</title>",
            "1 of 2",
            "OSD_DOWN",
            "Start the OSD",
            "down, in",
            "degraded",
            "Recovery 0.0%");
  }

  @Test
  void aMonitorServesItsOwnMetrics() {
    assertThat(
            awaitIn(
                "127.0.0.1:" + (cluster.port() + 15),
                "/metrics",
                "(?m)^ceph_mon_num_sessions\\{.*} [1-9]"))
        .contains(
            "lazuli_mon_is_leader{ceph_daemon=\"mon.a\"} 1",
            "lazuli_cpu_seconds_total{ceph_daemon=\"mon.a\"}");
  }

  @Test
  void aGatewayServesItsOwnMetrics() {
    TestCluster shared = TestCluster.sharedLazuli();
    shared.up("--s3");
    Command.of(
            "curl",
            "-s",
            "--noproxy",
            "*",
            "http://127.0.0.1:" + (shared.port() + 1) + "/no-such-bucket")
        .ok();

    assertThat(awaitIn("127.0.0.1:" + (shared.port() + 25), "/metrics", "code=\"404\"} [1-9]"))
        .containsPattern("(?m)^ceph_rgw_get_b\\{ceph_daemon=\"client.s3\"} [1-9]")
        .containsPattern("(?m)^ceph_rgw_get_initial_lat_count\\{.*} [1-9]");
  }

  @Test
  void metricsHaveCephsNamesAndAllThatTheAlertRulesUse() throws Exception {
    cluster.stock("rados", "-p", "data", "put", "metered", "/etc/os-release").ok();
    String metrics = awaitIn("/metrics", "(?m)^ceph_osd_op_w_in_bytes\\{.*} [1-9]");

    assertThat(metrics)
        .contains(
            "\nceph_pg_total{pool_id=\"1\"} 32.0\n",
            "\nceph_pg_active{pool_id=\"2\"} ",
            "ceph_osd_up{ceph_daemon=\"osd.0\"} 1",
            "ceph_osd_op_w_latency_bucket{",
            ",le=\"+Inf\"}",
            "name=\"<img src=x onerror=document.title='owned'>\\\"\\\\\",pool_id=\"2\"} 1");
    assertThat(
            Pattern.compile("ceph_(?!daemon|rgw_)\\w+")
                .matcher(request("GET", "/alerts.yml").body())
                .results())
        .isNotEmpty()
        .allSatisfy(
            name ->
                assertThat(metrics)
                    .contains("# TYPE " + name.group().replace("_bucket", "") + " "));
  }

  @Test
  void theServerIsReadOnlyAndKeepsToItsOwnFilesAndName() throws Exception {
    assertThat(request("POST", "/status.json").statusCode()).isEqualTo(405);
    assertThat(request("GET", "/StatusServer.class").statusCode()).isEqualTo(404);
    assertThat(request("HEAD", "/").headers().firstValue("Content-Security-Policy"))
        .hasValueSatisfying(policy -> assertThat(policy).startsWith("default-src 'self'"));
    assertThat(
            Command.of(
                    "curl",
                    "-s",
                    "--noproxy",
                    "*",
                    "-H",
                    "Host: elsewhere.invalid",
                    "http://" + address + "/status.json")
                .ok()
                .out())
        .startsWith("On loopback");
    assertThat(awaitIn("/status.json", "fsid")).doesNotContain("\"key\"");
  }
}
