package io.lazuli.protocol.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigTest {
  private static final String CLEAN =
      "[global]\nmon_host = 10.0.0.1\nkeyring = /k/$cluster.$name\n[client]\nms_stall_timeout = 5\n";

  @TempDir Path folder;

  private static Config parse(String text) {
    return Config.parse(text, "ceph.conf", EntityName.ADMIN);
  }

  private static void assertReadsAsClean(Config config) {
    assertThat(config.monitorAddresses()).hasToString("[v2:10.0.0.1:3300/0]");
    assertThat(config.get(ProtocolSettings.KEYRING)).isEqualTo("/k/ceph.client.admin");
    assertThat(config.get(ProtocolSettings.MS_STALL_TIMEOUT)).isEqualTo(Duration.ofSeconds(5));
  }

  static Stream<String> spellings() {
    return Stream.of(
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("_", " "),
        CLEAN.replace("_", "-"),
        CLEAN.replace("_", " \t"),
        CLEAN.replace(" ", ""),
        CLEAN.replace(" ", "\u00A0"),
        CLEAN.replace("\n", "  # a comment\n\t"),
        CLEAN.replace("\n", ";x\n\n; y \\\n"),
        CLEAN.replaceAll("= (.*)", "= \"$1\" # quoted"),
        CLEAN.replaceAll("= (.*)", "= '$1'"),
        CLEAN.replace("= ", "= \\\n  "),
        CLEAN.replace("[global]", "[ Global ]"),
        CLEAN.replace("[global]\n", ""),
        CLEAN.replace("$name", "${type}.$id"),
        CLEAN.strip(),
        CLEAN.replace("mon_host = 10.0.0.1\n", "") + "[mon.a]\nmon addr = 10.0.0.1:6789\n",
        CLEAN + "[osd]\nms_stall_timeout = 9\n",
        "[client.admin]\nms_stall_timeout = 5s\n" + CLEAN.replace("= 5", "= 7"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void readsAsPeopleWriteIt(String text) {
    assertReadsAsClean(parse(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void byteOrderMarkNamesTheEncoding(String charset) throws IOException {
    assertReadsAsClean(
        Config.read(
            Files.writeString(folder.resolve("c"), "\uFEFF" + CLEAN, Charset.forName(charset)),
            EntityName.ADMIN));
  }

  @Test
  void legacyEncodingMattersOnlyOutsideComments() throws IOException {
    Path file = folder.resolve("c");
    assertReadsAsClean(
        Config.read(
            Files.writeString(file, "# für\n" + CLEAN, StandardCharsets.ISO_8859_1),
            EntityName.ADMIN));
    Files.writeString(file, "keyring = /für", StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> Config.read(file, EntityName.ADMIN))
        .hasMessage(file + ":1: not valid UTF-8; save the file in that encoding");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      [global | expected a heading such as [global]
      mon_host: 10.0.0.1 | expected 'name = value', a [section] or a comment
      keyring = "/a | the quote is never closed
      keyring = "/a" b | text follows the closing quote
      keyring = “/a” | the value is in typographic quotes; use plain ones
      keyring = $keyring | keyring is defined in terms of itself
      ms_stall_timeout = 1,5 | ms_stall_timeout = 1,5: expected a duration such as 30, 250ms, 10m or 2h
      ms_max_message_size = 2G | ms_max_message_size = 2G: must be from 1M to 1G
      ms_client_mode = fast | ms_client_mode = fast: expected one of crc, secure
      """)
  void mistakeIsNamedWithFileAndLine(String line, String cause) {
    assertThatThrownBy(() -> parse("\n" + line).check(ProtocolSettings.ALL))
        .isInstanceOf(ConfigException.class)
        .hasMessage("ceph.conf:2: " + cause);
  }

  @Test
  void mistypedSettingIsReportedWithTheNearestName() {
    assertThat(parse("mon hots = a\nrbd_cache = true").check(ProtocolSettings.ALL))
        .containsExactly(
            "ceph.conf:1: unknown setting mon_hots; did you mean mon_host?",
            "ceph.conf:2: unknown setting rbd_cache");
  }

  @Test
  void flagsBeatTheFileWhichBeatsTheMonitors() {
    Config config =
        parse("a = file\nb = file")
            .withFallbacks(Map.of("b", "central", "c", "central"))
            .with("a", "flag");
    assertThat(Stream.of("a", "b", "c").map(key -> config.text(key).orElseThrow()))
        .containsExactly("flag", "file", "central");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      10.0.0.1, 10.0.0.2;10.0.0.3 10.0.0.1 | 10.0.0.1:3300 10.0.0.2:3300 10.0.0.3:3300
      v2:10.0.0.1:16800/0 | 10.0.0.1:16800
      [v2:10.0.0.1:3300/0,v1:10.0.0.1:6789/0] [v1:10.0.0.2:6789, v2:10.0.0.2:3301] | 10.0.0.1:3300 10.0.0.2:3301
      [v2:10.0.0.1:3300],[10.0.0.2] | 10.0.0.1:3300 10.0.0.2:3300
      ::1 [fd00::2] [fd00::3]:40 | [::1]:3300 [fd00::2]:3300 [fd00::3]:40
      [v2:[fd00::1]:3300/0,v1:[fd00::1]:6789/0],[v2:[fd00::2]] | [fd00::1]:3300 [fd00::2]:3300
      """)
  void everyFormOfMonHost(String text, String sockets) {
    assertThat(MonitorHosts.parse(text).stream().map(EntityAddress::socketText))
        .containsExactly(sockets.split(" ", -1));
  }

  @Test
  void hostNamesAreLookedUpAndBadHostsNamed() {
    assertThat(MonitorHosts.parse("localhost:16800"))
        .isNotEmpty()
        .allMatch(address -> address.ip().isLoopbackAddress() && address.port() == 16800);
    assertThatThrownBy(() -> parse("mon_host = v1:10.0.0.1:6789").monitorAddresses())
        .hasMessage("ceph.conf:1: mon_host: has only v1 addresses, and Lazuli speaks v2");
    for (String bad : List.of("10.0.0.256", "10.0.0.1:70000", "10.0.1", "http://a")) {
      assertThatThrownBy(() -> MonitorHosts.parse(bad))
          .hasMessageContaining("'" + bad + "' is not of the form");
    }
  }

  @Test
  void manualShowsEverySettingAsDefined() {
    Path manual = Path.of(System.getProperty("lazuli.checkout"), "docs/configuration.md");
    assertThat(TextFiles.read(manual)).contains(Setting.markdownTable(ProtocolSettings.ALL));
  }

  @Test
  void quantitiesAreExact() {
    assertThat(Stream.of("4096", "4K", "4 KiB", "4kb").map(Quantities::parseBytes))
        .containsOnly(4096L);
    assertThat(Stream.of("90", "1.5m", "1m 30s", "90000ms").map(Quantities::parseDuration))
        .containsOnly(Duration.ofSeconds(90));
    assertThatThrownBy(() -> Quantities.parseBytes("8E")).hasMessage("the number is too large");
    assertThatThrownBy(() -> Quantities.parseDuration("1 000"))
        .hasMessageStartingWith("expected a duration");
  }

  @Test
  void keyringSurvivesItsFileWhichOnlyItsOwnerReads() throws IOException {
    Credentials odd =
        new Credentials(
            EntityName.ADMIN,
            CryptoKey.generate(),
            Map.of("mon", "allow command \"a;b\" with k regex '\\d#'"));
    Path file = Files.writeString(folder.resolve("a, b"), "older and public");
    Keyring.of(odd, Credentials.generateOsd(1)).write(file);
    assertThat(Keyring.read(file).find(EntityName.ADMIN)).contains(odd);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(parse("").with("keyring", file.toString()).key()).isEqualTo(odd.key());
    assertThat(odd.toString()).doesNotContain(odd.key().toBase64());
  }

  @Test
  void keyringErrorsNeverShowTheKey() {
    String key = CryptoKey.generate().toBase64();
    for (String text :
        List.of(
            "[client.a]\nkey = " + key.substring(0, 30),
            "[client.a]\n" + key,
            "\nkey = " + key,
            "[admin]\nkey = " + key)) {
      assertThatThrownBy(() -> Keyring.parse(text, "keyring"))
          .hasMessageStartingWith("keyring:2: ")
          .message()
          .doesNotContainIgnoringCase(key.substring(0, 20));
    }
  }
}
