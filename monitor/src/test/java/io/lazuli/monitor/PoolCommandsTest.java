package io.lazuli.monitor;

import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;
import static io.lazuli.protocol.encoding.Errno.EPERM;
import static io.lazuli.protocol.encoding.Errno.ERANGE;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PoolCommandsTest {
  private static final String PROFILE_SET = "osd erasure-code-profile set";

  private final Desk desk = Desk.withOsds("a", "a", "a", "a", "a", "a");

  private PoolOpReply op(PoolOp.Kind kind, long pool, String name, long snapshot) {
    return (PoolOpReply) desk.send(new PoolOp(1, desk.fsid, kind, pool, name, snapshot, -1)).get(0);
  }

  @Test
  void aNewPoolHasSensibleDefaultsAndCreatingItAgainChangesNothing() {
    desk.ok("osd pool create", "pool", "<b>é \"x\"");
    assertThat(desk.run("osd pool create", "pool", "<b>é \"x\"").status())
        .contains("already exists");

    assertThat(desk.map().pools())
        .singleElement()
        .matches(pool -> pool.pgCount() == 64 && pool.size() == 3 && pool.minSize() == 2);
    assertThat(desk.data("osd pool ls").get(0).asText()).isEqualTo("<b>é \"x\"");
    desk.refused(EINVAL, "control character", "osd pool create", "pool", "a\nb");
    desk.refused(ERANGE, "exceeds max 6000", "osd pool create", "pool", "big", "pg_num", 4096);
    desk.refused(ENOENT, "rule nope doesn't exist", "osd pool create", "pool", "x", "rule", "nope");
  }

  @Test
  void aRuleThatCannotBeSatisfiedIsReported() {
    desk.ok("osd crush rule create-replicated", "name", "hosts", "root", "default", "type", "host");

    assertThat(desk.run("osd pool create", "pool", "wide", "rule", "hosts").status())
        .contains("3 failure domains of type host, but only 1 are in");
    assertThat(desk.healthCodes()).contains("POOL_RULE_UNSATISFIABLE");
    desk.createPool("data", 3, 8);
    desk.refused(
        EPERM,
        "would stop serving",
        "osd pool set",
        "pool",
        "data",
        "var",
        "crush_rule",
        "val",
        "hosts");
    desk.refused(EBUSY, "in use by the pools [wide]", "osd crush rule rm", "name", "hosts");
  }

  @Test
  void deletingNeedsTheNameTwiceTheFlagAndTheSetting() {
    long id = desk.createPool("data", 3, 8).id();
    Object[] sure = {"pool", "data", "pool2", "data", "yes_i_really_really_mean_it", true};
    desk.refused(
        EPERM, "name twice", "osd pool rm", "pool", "data", "yes_i_really_really_mean_it", true);
    desk.refused(EPERM, "mon_allow_pool_delete", "osd pool rm", sure);
    assertThat(op(PoolOp.Kind.DELETE, id, "delete", 0).result()).isEqualTo(EPERM.result());
    desk.ok("config set", "who", "mon", "name", "mon-allow-pool-delete", "value", "true");
    desk.ok("osd pool set", "pool", "data", "var", "nodelete", "val", "1");
    desk.refused(EPERM, "nodelete", "osd pool delete", sure);
    desk.ok("osd pool set", "pool", "data", "var", "nodelete", "val", "false");

    desk.ok("osd pool rm", sure);
    assertThat(desk.map().overrides()).isEmpty();
    assertThat(desk.createPool("data", 3, 8).id()).isGreaterThan(id);
  }

  @ParameterizedTest
  @CsvSource({
    "size, 0, EINVAL, between 1 and 10", "size, 1, EPERM, loses data",
        "size, x, EINVAL, parsing integer",
    "min_size, 4, EINVAL, between 1 and size", "pg_num, 4, EINVAL, can only grow",
        "pg_num, 100000, ERANGE, at most 65536",
    "pgp_num, 9, EINVAL, to pg_num", "compression_mode, fast, EINVAL, unrecognized",
        "compression_algorithm, lz4, EINVAL, zstd",
    "allow_ec_overwrites, true, EINVAL, erasure coded",
        "pg_autoscale_mode, on, EOPNOTSUPP, by itself", "colour, red, EINVAL, not one of"
  })
  void badValuesAreRefusedWithTheReason(String variable, String value, Errno errno, String reason) {
    desk.createPool("data", 3, 8);

    desk.refused(errno, reason, "osd pool set", "pool", "data", "var", variable, "val", value);
  }

  @ParameterizedTest
  @CsvSource({"size, 2", "min_size, 1", "pg_num, 9", "compression_mode, force", "noscrub, true"})
  void whatIsSetReadsBack(String variable, String value) {
    desk.createPool("data", 3, 8);
    desk.ok("osd pool set", "pool", "data", "var", variable, "val", value);

    assertThat(desk.data("osd pool get", "pool", "data", "var", variable).get(variable).asText())
        .isEqualTo(value);
  }

  @Test
  void anErasurePoolGetsItsOwnRuleAndFreezesItsProfile() {
    desk.ok(
        PROFILE_SET,
        "name",
        "p",
        "profile",
        List.of("plugin=isa", "k=4", "m=2", "crush-failure-domain=osd", "stripe_unit=16K"));
    desk.ok(
        "osd pool create",
        "pool",
        "ec",
        "pg_num",
        8,
        "pool_type",
        "erasure",
        "erasure_code_profile",
        "p");
    desk.ok("osd pool set", "pool", "ec", "var", "allow_ec_overwrites", "val", "true");

    Pool pool = desk.pool("ec");
    assertThat(List.of(pool.size(), pool.minSize(), pool.erasure().orElseThrow().stripeUnitBytes()))
        .containsExactly(6, 5, 16384);
    assertThat(pool.pgs())
        .allSatisfy(
            pg ->
                assertThat(desk.map().placement(pg).acting())
                    .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5));
    desk.refused(
        EBUSY,
        "ec pool(s) are using",
        PROFILE_SET,
        "name",
        "p",
        "profile",
        List.of("k=3"),
        "force",
        true);
    desk.refused(EBUSY, "ec pool(s) are using", "osd erasure-code-profile rm", "name", "p");
    desk.refused(EOPNOTSUPP, "size", "osd pool set", "pool", "ec", "var", "size", "val", "7");
    desk.refused(
        EINVAL, "between 4 and size", "osd pool set", "pool", "ec", "var", "min_size", "val", "3");
    desk.refused(
        EINVAL,
        "not for erasure-coded pools",
        "osd pool set",
        "pool",
        "ec",
        "var",
        "crush_rule",
        "val",
        "replicated_rule");
  }

  @ParameterizedTest
  @CsvSource({
    "k=1 m=1, k=1 m=1 is impossible",
    "k=2 m=0, m at least 1",
    "k=30 m=3, at most 32",
    "k=two, k=two m=2 is impossible",
    "k=99999999999, impossible",
    "k=5 m=2, 'needs 7 failure domains of type osd, but only 6'",
    "crush-failure-domain=host, 'needs 4 failure domains of type host, but only 1'",
    "plugin=lrc, not supported",
    "stripe_unit=1000, multiple of 4K",
    "crush-device-class=tape, class tape does not exist",
    "kk=2, not KEY=VALUE"
  })
  void impossibleProfilesAreRefusedWithTheNumbers(String words, String reason) {
    desk.refused(EINVAL, reason, PROFILE_SET, "name", "p", "profile", List.of(words.split(" ")));
  }

  @Test
  void aProfileCanBeForcedAheadOfItsDisksButNoPool() {
    desk.ok(PROFILE_SET, "name", "wide", "profile", List.of("k=16", "m=4"), "force", true);

    desk.refused(
        EINVAL,
        "needs 20 failure domains",
        "osd pool create",
        "pool",
        "ec",
        "pool_type",
        "erasure",
        "erasure_code_profile",
        "wide");
    desk.refused(
        EPERM, "will not override", PROFILE_SET, "name", "wide", "profile", List.of("k=2"));
  }

  @Test
  void theTwoKindsOfSnapshotExcludeEachOtherAndResendsSucceed() {
    long named = desk.createPool("named", 3, 8).id();
    long managed = desk.createPool("managed", 3, 8).id();
    assertThat(op(PoolOp.Kind.DELETE_SELF_MANAGED_SNAPSHOT, managed, "", 2).result())
        .isEqualTo(EOPNOTSUPP.result());
    assertThat(op(PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT, managed, "", 0).snapshot())
        .contains(2L);
    for (int resend = 0; resend < 2; resend++) {
      assertThat(op(PoolOp.Kind.CREATE_SNAPSHOT, named, "monday", 0))
          .matches(it -> it.result() == 0 && it.epoch() == desk.map().epoch().value());
      assertThat(op(PoolOp.Kind.DELETE_SELF_MANAGED_SNAPSHOT, managed, "", 2).result()).isZero();
    }

    assertThat(desk.pool("named").snapshots().idsNewestFirst()).containsExactly(1L);
    assertThat(desk.pool("managed").snapshots().sequence()).isEqualTo(3);
    assertThat(op(PoolOp.Kind.CREATE_SNAPSHOT, managed, "x", 0).result())
        .isEqualTo(EINVAL.result());
    assertThat(op(PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT, named, "", 0).result())
        .isEqualTo(EINVAL.result());
    assertThat(op(PoolOp.Kind.DELETE_SELF_MANAGED_SNAPSHOT, managed, "", -2).result())
        .isEqualTo(ENOENT.result());
    assertThat(op(PoolOp.Kind.CREATE_SNAPSHOT, 99, "x", 0).result()).isEqualTo(ENOENT.result());
    desk.ok("osd pool rmsnap", "pool", "named", "snap", "monday");
    assertThat(desk.pool("named").snapshots().removed().contains(1)).isTrue();
  }

  @Test
  void applicationsCarryMetadataAndASecondNeedsConfirmation() {
    desk.createPool("data", 3, 8);
    desk.refused(
        ENOENT,
        "not enabled",
        "osd pool application set",
        "pool",
        "data",
        "app",
        "rbd",
        "key",
        "k",
        "value",
        "v");
    desk.ok("osd pool application enable", "pool", "data", "app", "rbd");
    desk.ok("osd pool application set", "pool", "data", "app", "rbd", "key", "k", "value", "v");
    desk.refused(
        EPERM,
        "already has an application",
        "osd pool application enable",
        "pool",
        "data",
        "app",
        "rgw");
    desk.ok("osd pool rename", "srcpool", "data", "destpool", "images");

    assertThat(desk.data("osd pool application get").toString())
        .isEqualTo("{\"images\":{\"rbd\":{\"k\":\"v\"}}}");
  }
}
