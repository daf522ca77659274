package io.lazuli.protocol.caps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityName;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CapabilitiesTest {
  private static final Map<String, Map<String, String>> APPLICATIONS =
      Map.of("rgw", Map.of("zone", "east"));

  /** A request is r, w, rw, or a call written class.method:r or class.method:w. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      allow * | data//a | rw | true
      `` | data//a | r | false
      allow r | data//a | r | true
      allow r | data//a | w | false
      allow w | data//a | r | false
      allow r, allow w | data//a | rw | false
      allow rw pool=data | data/blue/a | rw | true
      allow rw pool=data | data2//a | r | false
      allow pool data rw | data//a | w | true
      allow rw pool="my pool" | my pool//a | w | true
      allow rw pool=data namespace=blue | data/blue/a | w | true
      allow rw pool=data namespace=blue | data//a | r | false
      allow rw pool=data namespace=blue | data/blue2/a | r | false
      allow rw namespace=blue* | data/blue2/a | r | true
      allow rw namespace='' | data/blue/a | r | false
      allow rw namespace='' | data//a | r | true
      allow r object_prefix log. | data//log.1 | r | true
      allow r object_prefix log. | data//a.log. | r | false
      allow r object_prefix log. | data// | r | false
      allow r tag rgw zone=east | data//a | r | true
      allow r tag rgw *=* | data//a | r | true
      allow r tag rgw zone=west | data//a | r | false
      allow r tag rbd *=* | data//a | r | false
      allow rw | data//a | lock.get_info:r | false
      allow x | data//a | lock.lock:w | true
      allow class-read | data//a | lock.get_info:r | true
      allow class-read | data//a | lock.lock:w | false
      allow class-write | data//a | lock.lock:w | true
      allow class lock | data//a | lock.lock:w | true
      allow class lock | data//a | rbd.get_id:r | false
      allow class lock pool data | other//a | lock.lock:w | false
      allow class lock get_info | data//a | lock.lock:w | false
      allow r network 127.0.0.0/8 | data//a | r | true
      allow r network 128.0.0.0/1 | data//a | r | false
      allow r network ::/0 | data//a | r | false
      profile rbd pool=vms | vms//rbd_data.1 | rw | true
      profile rbd pool=vms | images//rbd_data.1 | r | false
      profile rbd pool=vms | images//rbd_children | rbd.get_children:r | true
      profile rbd pool=vms namespace=a | vms//rbd_info | rbd.metadata_list:r | true
      profile rbd pool=vms namespace=a | vms/b/rbd_header.1 | rbd.metadata_list:r | false
      profile rbd-read-only pool=vms | vms//rbd_data.1 | r | true
      profile rbd-read-only pool=vms | vms//rbd_data.1 | w | false
      profile rbd-read-only pool=vms | vms//rbd_header.1 | rbd.child_attach:w | true
      profile rbd-read-only pool=vms | vms//rbd_header.1 | rbd.set_size:w | false
      profile unheard-of | data//a | r | false
      """)
  void osdCapability(String caps, String object, String request, boolean allowed) {
    String[] path = object.split("/", -1);
    OsdCaps.Target target =
        new OsdCaps.Target(path[0], APPLICATIONS, ByteString.of(path[1]), ByteString.of(path[2]));
    String[] call = request.split("[.:]", -1);
    OsdCaps parsed = OsdCaps.parse(caps).from(InetAddress.getLoopbackAddress());
    assertThat(
            call.length == 1
                ? parsed.allows(target, request.contains("r"), request.contains("w"), List.of())
                : parsed.allows(
                    target,
                    false,
                    false,
                    List.of(
                        new OsdCaps.ClassCall(
                            call[0], call[1], call[2].equals("r"), call[2].equals("w")))))
        .isEqualTo(allowed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      allow * | config-key | config-key get | `` | r | true
      allow rwx | config-key | config-key get | `` | r | false
      allow r | osd | osd dump | `` | r | true
      allow r | osd | osd out | `` | rw | false
      allow r; allow service osd w | osd | osd out | `` | rw | true
      allow rw | auth | auth get | `` | rx | false
      allow service=pg r | osd | osd dump | `` | r | false
      allow command "osd out" | osd | osd out | `` | rw | true
      allow command "osd out" | osd | osd in | `` | rw | false
      allow command "osd pool get" with pool=data | osd | osd pool get | pool=data | r | true
      allow command "osd pool get" with pool=data | osd | osd pool get | `` | r | false
      allow command "osd pool get" with pool prefix a | osd | osd pool get | pool=ba | r | false
      allow command x with k regex "(.*a){30}b" | osd | x | k=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa | r | false
      profile rbd | osd | osd blocklist | blocklistop=add addr=10.0.0.1:0/77 | rw | true
      profile rbd | osd | osd blocklist | blocklistop=add addr=10.0.0.1:0/0 | rw | false
      profile rbd | osd | osd blocklist | blocklistop=rm addr=10.0.0.1:0/77 | rw | false
      profile rbd | osd | osd pool delete | `` | rw | false
      allow profile osd | config-key | config-key get | key=daemon-private/osd.1/a | r | true
      allow profile osd | config-key | config-key get | key=daemon-private/osd.10/a | r | false
      allow profile osd | auth | auth ls | `` | rx | false
      """)
  void monitorCapability(
      String caps,
      String service,
      String command,
      String arguments,
      String needed,
      boolean allowed) {
    Map<String, String> byName =
        Arrays.stream(arguments.split(" ", -1))
            .filter(pair -> !pair.isEmpty())
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    assertThat(
            MonCaps.parse(EntityName.osd(1), caps)
                .allowsCommand(service, command, byName, Access.of(needed)))
        .isEqualTo(allowed);
  }

  @Test
  void onlyAnUnlimitedStarAllowsEverything() {
    assertThat(
            Stream.of("allow *", "allow all", "allow rwx", "allow * pool=data")
                .map(text -> OsdCaps.parse(text).allowsEverything()))
        .containsExactly(true, true, false, false);
  }

  /** A misread limit would grant more than was meant. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "allow",
        "allow q",
        "allow wr",
        "deny r",
        "allow r,",
        "allow r pool=",
        "allow r pool=''",
        "allow r pol=data",
        "allow r pool='data",
        "allow r namespace=a pool=b",
        "allow pool=a r pool=b",
        "allow r object_prefix ''",
        "allow r network 10.0.0.0/33",
        "allow r network somewhere",
        "profile rbd object_prefix a"
      })
  void mistakeIsRefusedWithItsPlace(String text) {
    assertThatThrownBy(() -> OsdCaps.parse(text))
        .hasMessageStartingWith("osd capability parse failed, stopped at '")
        .hasMessageContaining("expected");
  }

  static Stream<String> texts() {
    return Stream.of(
        "allow rwx pool=a namespace='b*' object_prefix c network [::1]/64; profile rbd pool=d",
        "allow class a b tag c d=*",
        "allow command \"a b\" with c=d e prefix f g regex \"h+\" network 10.0.0.0/8, allow service osd r, profile osd");
  }

  @MethodSource("texts")
  @FuzzTest(maxDuration = "30s")
  void anyTextGivesCapabilitiesOrANamedError(String input) {
    for (String service : List.of("mon", "osd")) {
      try {
        Capabilities caps =
            Capabilities.parse(EntityName.ADMIN, Map.of(service, String.valueOf(input)))
                .from(InetAddress.getLoopbackAddress());
        assertThat(
                service.equals("mon")
                    ? caps.osd().allowsEverything()
                    : caps.mon().allowsEverything())
            .isFalse();
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith(service + " capability ");
      }
    }
  }
}
