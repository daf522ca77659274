package io.lazuli.tests.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.index.Totals;
import io.lazuli.s3.Gateway;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.store.Store;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What one gateway refuses, and what two agree on. */
class RequestsTest {
  private static final byte[] TEXT = "some text".getBytes(UTF_8);

  private final Account account = SharedS3.account();

  private static Wire.Reply once(
      Account account, String method, String target, byte[] body, String... headers) {
    try (Wire wire = new Wire(account)) {
      return wire.call(method, target, body, headers);
    }
  }

  private static Wire.Reply once(Account account, String method, String target) {
    return once(account, method, target, new byte[0]);
  }

  private static Outcome admin(Object... words) {
    return SharedS3.cluster().ours("s3-admin", words).run();
  }

  @Test
  void aRefusedPutStoresNothing() {
    once(account, "PUT", "/refusals").ok();
    for (byte[] body : List.of(TEXT, SharedS3.randomBytes(100_000))) {
      Function<String[], String> put =
          headers -> once(account, "PUT", "/refusals/k", body, headers).code();
      assertThat(put.apply(new String[] {"content-md5", "1B2M2Y8AsgTpgAmY7PhCfg=="}))
          .isEqualTo("BadDigest");
      assertThat(put.apply(new String[] {"x-amz-checksum-crc32c", "AAAAAA=="}))
          .isEqualTo("BadDigest");
      assertThat(put.apply(new String[] {"x-amz-server-side-encryption", "AES256"}))
          .isEqualTo("NotImplemented");
      assertThat(put.apply(new String[] {"x-amz-object-lock-mode", "COMPLIANCE"}))
          .isEqualTo("NotImplemented");
      assertThat(once(account, "PUT", "/refusals/k?renameObject=", body).code())
          .isEqualTo("NotImplemented");
      assertThat(
              once(
                      new Account(account.endpoint(), account.accessKey(), "wrong"),
                      "PUT",
                      "/refusals/k",
                      body)
                  .code())
          .isEqualTo("SignatureDoesNotMatch");
      try (Wire wire = new Wire(account);
          Wire late = new Wire(account).skewedBy(Duration.ofHours(1));
          Wire broken = new Wire(account)) {
        broken.head("PUT", "/refusals/k", body.length + 1, Wire.UNSIGNED).send(body).flush();
        assertThat(
                wire.head("PUT", "/refusals/k", body.length, Wire.sha256(new byte[1]))
                    .send(body)
                    .reply("PUT")
                    .code())
            .isEqualTo("XAmzContentSHA256Mismatch");
        assertThat(late.call("PUT", "/refusals/k", body).code()).isEqualTo("RequestTimeTooSkewed");
      }
    }
    try (Store store = SharedS3.store()) {
      Index index = store.indexes().of(store.buckets().get("refusals"));
      Await.until("the index to be empty", () -> index.totals().equals(Totals.ZERO));
    }
  }

  @Test
  void aPolicyMayHaveAByteOrderMarkAndItsMistakesAreLocated() {
    String policy =
        """
        {"Statement": {"Effect": "Deny", "Principal": "*",\r
         "Action": "s3:ListBucket", "Resource": "arn:aws:s3:::marked"}}""";
    once(account, "PUT", "/marked").ok();
    assertThat(
            once(account, "PUT", "/marked?policy=", policy.replace("}}", ",}}").getBytes(UTF_8))
                .body())
        .contains("MalformedPolicy", "at line 2");
    once(account, "PUT", "/marked?policy=", ("\uFEFF" + policy).getBytes(UTF_8)).ok();
    assertThat(once(account, "GET", "/marked").code()).isEqualTo("AccessDenied");
  }

  @Test
  void anyKeyIsKeptAsItIsUnderEitherAddressing() {
    try (Wire wire = new Wire(account)) {
      wire.call("PUT", "/keys").ok();
      for (String key :
          List.of(
              "../../a",
              "/leading",
              "a//b/./",
              "%00nul",
              "%0D%0Aheader%3A%20x",
              "%3C%2FKey%3E",
              "%F0%9F%98%80",
              "k".repeat(1024))) {
        wire.call("PUT", "/keys/" + key, key.getBytes(UTF_8)).ok();
        assertThat(wire.call("GET", "/" + key, "host", "keys.localhost:80").body()).isEqualTo(key);
        assertThat(
                wire.call("GET", "/keys?encoding-type=url&list-type=2").body().replace("/", "%2F"))
            .contains("<Key>" + key.replace("/", "%2F") + "<");
      }
      assertThat(once(account, "DELETE", "/keys/a?versionId=%0A").code())
          .isEqualTo("InvalidArgument");
      assertThat(wire.call("PUT", "/keys/" + "k".repeat(1025)).code()).isEqualTo("KeyTooLongError");
    }
  }

  @Test
  void conditionalWritesThroughTwoGatewaysLoseNoUpdate() throws IOException {
    once(account, "PUT", "/counter").ok();
    once(account, "PUT", "/counter/n", "0".getBytes(UTF_8), "if-none-match", "*").ok();
    try (Gateway second = SharedS3.gateway()) {
      Stream.of(account, account, SharedS3.accountAt(second), SharedS3.accountAt(second))
          .map(
              each ->
                  CompletableFuture.runAsync(
                      () -> increment(each, 15), task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(once(account, "GET", "/counter/n").body()).isEqualTo("60");
  }

  private static void increment(Account account, int times) {
    try (Wire wire = new Wire(account)) {
      for (int done = 0; done < times; ) {
        Wire.Reply old = wire.call("GET", "/counter/n").ok();
        byte[] next = Integer.toString(Integer.parseInt(old.body()) + 1).getBytes(UTF_8);
        int status =
            wire.call("PUT", "/counter/n", next, "if-match", old.headers().get("etag")).status();
        assertThat(status).isIn(200, 412);
        done += status == 200 ? 1 : 0;
      }
    }
  }

  @Test
  void aChangeOfAccessHoldsOnEveryGatewayOnceItIsAcknowledged() throws IOException {
    try (Gateway second = SharedS3.gateway();
        Store store = SharedS3.store()) {
      store.users().create(User.named(new Owner("guest", "Guest")).withKey("GUEST", "secret"));
      Account guest = new Account(SharedS3.accountAt(second).endpoint(), "GUEST", "secret");
      once(account, "PUT", "/shared").ok();
      for (int round = 0; round < 3; round++) {
        assertThat(once(guest, "GET", "/shared").code()).isEqualTo("AccessDenied");
        once(account, "PUT", "/shared?acl=", new byte[0], "x-amz-grant-read", "id=guest").ok();
        once(guest, "GET", "/shared").ok();
        once(account, "PUT", "/shared?acl=", new byte[0], "x-amz-acl", "private").ok();
      }
      store.users().update("guest", user -> user.withKey("GUEST", null));
      assertThat(once(guest, "GET", "/").code()).isEqualTo("InvalidAccessKeyId");
    }
  }

  @Test
  void aDenialHoldsByEveryWayThatHasTheSameEffect() {
    String policy =
        """
        {"Statement": {"Effect": "Deny", "Principal": "*", "Resource": "arn:aws:s3:::denying/*",
         "Action": ["s3:DeleteObject", "s3:PutObjectTagging", "s3:GetObjectTagging"]}}""";
    once(account, "PUT", "/denying").ok();
    once(account, "PUT", "/denying/k", TEXT, "x-amz-tagging", "a=b").ok();
    once(account, "PUT", "/undenied").ok();
    once(account, "PUT", "/denying?policy=", policy.getBytes(UTF_8)).ok();

    assertThat(
            List.of(
                once(account, "DELETE", "/denying/k?versionId=null"),
                once(account, "PUT", "/denying/tagged", TEXT, "x-amz-tagging", "a=b"),
                once(account, "PUT", "/undenied/k", new byte[0], "x-amz-copy-source", "denying/k")))
        .allSatisfy(reply -> assertThat(reply.code()).isEqualTo("AccessDenied"));
    once(account, "PUT", "/denying/plain", TEXT).ok();
    once(
            account,
            "PUT",
            "/undenied/k",
            new byte[0],
            "x-amz-copy-source",
            "denying/k",
            "x-amz-tagging-directive",
            "REPLACE")
        .ok();
  }

  @Test
  void aListOfDeletionsHeedsVersioningThatWasEnabledWhileItArrived() {
    byte[] list = "<Delete><Object><Key>k</Key></Object></Delete>".getBytes(UTF_8);
    byte[] enable =
        "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"
            .getBytes(UTF_8);
    once(account, "PUT", "/late").ok();
    once(account, "PUT", "/late/k", TEXT).ok();
    try (Wire slow = new Wire(account)) {
      slow.head("POST", "/late?delete=", list.length, Wire.sha256(list), "expect", "100-continue");
      assertThat(slow.replyHead().status()).isEqualTo(100);
      once(account, "PUT", "/late?versioning=", enable).ok();
      assertThat(slow.send(list).reply("POST").ok().body()).contains("<DeleteMarker>true");
    }
    once(account, "GET", "/late/k?versionId=null").ok();
  }

  @Test
  void anAdministratorCreatesLimitsSuspendsAndRemovesAUser() {
    JsonNode key =
        admin("user", "create", "--uid=ann", "--display-name=Ann", "--email=ann@example.org")
            .assertSucceeded()
            .json()
            .at("/keys/0");
    Account ann =
        new Account(
            account.endpoint(), key.get("access_key").asText(), key.get("secret_key").asText());
    once(ann, "PUT", "/anns").ok();
    admin("quota", "set", "--uid=ann", "--quota-scope=user", "--max-size=12").assertSucceeded();
    admin("quota", "enable", "--uid=ann", "--quota-scope=user").assertSucceeded();
    once(ann, "PUT", "/anns/first", TEXT).ok();
    assertThat(once(ann, "PUT", "/anns/second", TEXT).code()).isEqualTo("QuotaExceeded");
    assertThat(admin("bucket", "stats", "--bucket=anns").json().at("/usage/rgw.main/size").asInt())
        .isEqualTo(TEXT.length);
    admin("user", "suspend", "--uid=ann").assertSucceeded();
    assertThat(once(ann, "GET", "/anns/first").code()).isEqualTo("UserSuspended");
    admin("user", "enable", "--uid=ann").assertSucceeded();
    admin("key", "create", "--uid=ann", "--access-key=ANN2", "--secret-key=s").assertSucceeded();
    admin("key", "create", "--uid=ann", "--gen-access-key", "--gen-secret").assertSucceeded();
    admin("key", "rm", "--access-key=" + ann.accessKey()).assertSucceeded();
    assertThat(once(ann, "GET", "/anns/first").code()).isEqualTo("InvalidAccessKeyId");
    once(new Account(account.endpoint(), "ANN2", "s"), "GET", "/anns/first").ok();
    assertThat(
            admin("user", "info", "--email=ann@example.org").json().findValuesAsText("access_key"))
        .hasSize(2)
        .contains("ANN2");
    assertThat(admin("user", "list").json()).map(JsonNode::asText).contains("ann", "lazuli");
    assertThat(admin("bucket", "list", "--uid=ann").json())
        .map(JsonNode::asText)
        .containsExactly("anns");

    admin("user", "rm", "--uid=ann").assertRefused("--purge-data");
    admin("user", "rm", "--uid=ann", "--purge-data").assertSucceeded();
    assertThat(once(account, "GET", "/anns").code()).isEqualTo("NoSuchBucket");
  }
}
