package io.lazuli.monitor;

import static io.lazuli.protocol.encoding.Errno.EACCES;
import static io.lazuli.protocol.encoding.Errno.EFBIG;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.EPERM;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeysAndSettingsTest {
  private final Desk desk = new Desk();

  private int resultAs(Credentials who, String prefix, Object... arguments) {
    return desk.runAs(
            Capabilities.parse(who.name(), who.caps()).mon(),
            Desk.json(prefix, arguments),
            ByteString.EMPTY)
        .result();
  }

  private Credentials token(boolean forMonitor) {
    EntityName name =
        EntityName.parse(desk.data("host token", "mon", forMonitor).get("name").asText());
    return desk.state().credentials(name).orElseThrow();
  }

  @Test
  void keysAreMadeOnceExportedAndImported() {
    Object[] alice = {
      "entity", "client.alice", "caps", List.of("mon", "allow r", "osd", "allow rw pool=data")
    };
    assertThat(desk.ok("auth get-or-create", alice))
        .isEqualTo(desk.ok("auth get-or-create", alice));
    desk.refused(
        EINVAL,
        "cap mon does not match",
        "auth get-or-create",
        "entity",
        "client.alice",
        "caps",
        List.of("mon", "allow *"));
    desk.refused(
        EINVAL,
        "allow",
        "auth caps",
        "entity",
        "client.alice",
        "caps",
        List.of("mon", "permit all"));
    String exported = desk.ok("auth get", "entity", "client.alice");
    desk.ok("auth rm", "entity", "client.alice");
    desk.refused(ENOENT, "failed to find", "auth get-key", "entity", "client.alice");

    assertThat(desk.runAs(MonCaps.ALL, Desk.json("auth import"), ByteString.of(exported)).result())
        .isZero();
    assertThat(desk.ok("auth get", "entity", "client.alice")).isEqualTo(exported);
  }

  @Test
  void operatorsCannotLockThemselvesOrTheMonitorsOut() {
    desk.refused(EPERM, "last key that can manage keys", "auth rm", "entity", "client.admin");
    desk.refused(
        EPERM,
        "last key that can manage keys",
        "auth caps",
        "entity",
        "client.admin",
        "caps",
        List.of("mon", "allow r"));
    desk.refused(EPERM, "how the monitors know each other", "auth rotate", "entity", "mon.");
    desk.refused(EPERM, "how the monitors know each other", "auth rm", "entity", "mon.");
  }

  @Test
  void oneImportCannotDemoteEveryAdministrator() {
    desk.ok("auth get-or-create", "entity", "client.second", "caps", List.of("mon", "allow *"));
    String admin = desk.ok("auth get", "entity", "client.admin");
    String demoted =
        (admin + desk.ok("auth get", "entity", "client.second")).replace("allow *", "allow r");

    assertThat(desk.runAs(MonCaps.ALL, Desk.json("auth import"), ByteString.of(demoted)).result())
        .isEqualTo(EPERM.result());
    assertThat(desk.ok("auth get", "entity", "client.admin")).isEqualTo(admin);
  }

  @Test
  void theLogRecordsWhoChangedWhatButNoSecret() {
    String key = desk.ok("auth get-or-create-key", "entity", "client.alice");
    desk.ok("config-key set", "key", "password", "val", "swordfish");

    assertThat(desk.ok("log last", "channel", "*"))
        .contains("entity='client.admin'", "client.alice", "password")
        .doesNotContain(key, "swordfish");
  }

  @Test
  void aTokenOnlyJoinsAndAHostOnlyMakesOsds() {
    Credentials token = token(false);
    assertThat(resultAs(token, "host join", "name", "n2", "mon", true)).isEqualTo(EACCES.result());
    assertThat(resultAs(token(true), "host join", "name", "n3", "mon", true)).isZero();
    assertThat(resultAs(token, "status")).isEqualTo(EACCES.result());
    assertThat(resultAs(token, "host token")).isEqualTo(EACCES.result());
    assertThat(resultAs(token, "host join", "name", "n2")).isZero();

    Credentials host = desk.state().credentials(EntityName.client("host-n2")).orElseThrow();
    List<String> osdCaps = List.of("mon", "allow profile osd", "osd", "allow *");
    assertThat(resultAs(host, "osd create", "uuid", UUID.randomUUID())).isZero();
    assertThat(resultAs(host, "auth get-or-create", "entity", "osd.0", "caps", osdCaps)).isZero();
    assertThat(
            List.of(
                resultAs(host, "auth get-or-create", "entity", "client.admin", "caps", osdCaps),
                resultAs(
                    host,
                    "auth get-or-create",
                    "entity",
                    "osd.1",
                    "caps",
                    List.of("mon", "allow *", "osd", "allow *")),
                resultAs(
                    host,
                    "auth get-or-create",
                    "entity",
                    "osd.1",
                    "caps_mon",
                    "allow profile osd",
                    "caps_osd",
                    "allow *"),
                resultAs(host, "osd pool create", "pool", "x")))
        .containsOnly(EACCES.result());

    assertThat(resultAs(host, "osd purge-new", "id", 0)).isZero();
    desk.send(desk.bootOf(0, "n2"));
    assertThat(resultAs(host, "osd purge-new", "id", 0)).isEqualTo(EPERM.result());
    desk.refused(Errno.EEXIST, "with OSDs already", "host join", "name", "n2");
  }

  @Test
  void theMostSpecificSettingWinsAndMistakesAreCaught() {
    desk.ok("config set", "who", "global", "name", "ms_stall_timeout", "value", "1");
    desk.ok("config set", "who", "osd.1", "name", "ms_stall_timeout", "value", "3");
    desk.ok("config set", "who", "osd", "name", "ms stall timeout", "value", "2");

    assertThat(
            Stream.of("client.x", "osd.10", "osd.1")
                .map(who -> desk.ok("config get", "who", who, "key", "ms_stall_timeout")))
        .containsExactly("1\n", "2\n", "3\n");
    desk.refused(
        EINVAL,
        "did you mean mon_allow_pool_delete",
        "config set",
        "who",
        "mon",
        "name",
        "mon_alow_pool_delete",
        "value",
        "1");
    desk.refused(
        EINVAL,
        "must be from 1 to 10",
        "config set",
        "who",
        "mon",
        "name",
        "osd_pool_default_size",
        "value",
        "11");
    desk.refused(
        EINVAL,
        "unrecognized config target",
        "config set",
        "who",
        "osd/host:a",
        "name",
        "x",
        "value",
        "1");
  }

  @Test
  void aSettingThatNoDaemonWouldFollowSaysWhereItBelongs() {
    String wayOut = "set it in ceph.conf and restart";
    desk.refused(
        EINVAL, wayOut, "config set", "who", "mon", "name", "mon_snapshot_interval", "value", "50");
    assertThat(desk.ok("config dump")).doesNotContain("mon_snapshot_interval");
    assertThat(desk.ok("config help", "key", "mon_snapshot_interval"))
        .contains("Can update at runtime: false");
    assertThat(
            desk.run("config set", "who", "global", "name", "ms_stall_timeout", "value", "5")
                .status())
        .contains("stored", wayOut);
    assertThat(
            desk.run("config set", "who", "mon", "name", "mon_max_pg_per_osd", "value", "500")
                .status())
        .isEmpty();
  }

  @Test
  void storedValuesAreBytesOfLimitedSize() {
    ByteString binary = ByteString.wrap(new byte[] {0, -1, 10});
    desk.runAs(MonCaps.ALL, Desk.json("config-key set", "key", "blob"), binary);

    assertThat(desk.run("config-key get", "key", "blob").output()).isEqualTo(binary);
    assertThat(desk.data("config-key dump").get("blob").asText())
        .contains("binary blob of length 3");
    desk.refused(EFBIG, "65536 bytes", "config-key set", "key", "big", "val", "x".repeat(70_000));
  }
}
