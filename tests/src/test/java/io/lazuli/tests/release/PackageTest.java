package io.lazuli.tests.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.PortRange;
import io.lazuli.tests.harness.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * What {@code mvn package} made. {@code tests/bin/package-check} goes further, and takes longer.
 */
class PackageTest {
  private static final String VERSION = Release.current().version();
  private static final String NOBODY = "65534";

  private static Path scratch;
  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    scratch = Scratch.onDisk();
    Command.of("chown", NOBODY, scratch).ok();
    Path place = Files.createDirectory(scratch.resolve("my programs"));
    Path tarball = Checkout.path("tools/target/lazuli-" + VERSION + ".tar.gz");
    Command.of("tar", "-xzf", tarball, "-C", place).ok();
    assertThat(place.toFile().list()).containsExactly("lazuli-" + VERSION);
    home = place.resolve("lazuli-" + VERSION);
  }

  @AfterAll
  static void cleanUp() {
    Scratch.delete(scratch);
  }

  private static Command asNobody(Object... words) {
    return Command.of("setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups")
        .with(home.resolve("bin/lazuli"))
        .with(words)
        .env("HOME", scratch)
        .env("XDG_DATA_HOME", scratch)
        .env("JAVA_HOME", System.getProperty("java.home"))
        .in(scratch);
  }

  @Test
  void theTarballServesAUserOtherThanRoot() throws IOException {
    Path dir = scratch.resolve("lazuli/cluster");
    Path conf = dir.resolve("ceph.conf");
    try (PortRange ports = PortRange.claim()) {
      asNobody("up", "--osds", 1, "--size", "256M", "--port", ports.base()).ok();
      asNobody("rados", "-c", conf, "-p", "data", "put", "x", "-")
          .input("dear".getBytes(UTF_8))
          .ok();
      assertThat(Command.of("rados", "-c", conf, "-p", "data", "get", "x", "-").ok().out())
          .isEqualTo("dear");
      Checkout.lazuli("up", dir).run().assertRefused("sudo -u nobody");
    } finally {
      asNobody("down").run();
    }
  }

  @Test
  void aMissingPermissionIsNamed() throws IOException {
    Path dir = scratch.resolve("refused");
    asNobody("up", home.resolve("cluster")).run().assertRefused("no permission", "as root");
    Path disk = scratch.resolve("disk of root");
    Command.of("install", "-m", "644", "/dev/null", disk).ok();
    try (PortRange ports = PortRange.claim()) {
      asNobody("up", dir, "--port", ports.base(), "--device", disk)
          .run()
          .assertRefused("no permission", disk.toString(), "group");
    }
    assertThat(dir).doesNotExist();
  }

  @Test
  void theManPageAndCompletionKnowTheVerbs() {
    assertThat(home.resolve("share/lazuli.1")).content().contains("HOST JOIN", "setomapval");
    String complete =
        """
        . "$0"; COMP_WORDS=(lazuli "$@"); COMP_CWORD=$#; COMP_LINE=${COMP_WORDS[*]}
        _complete_lazuli; echo "${COMPREPLY[@]}"
        """;
    Path script = home.resolve("share/lazuli.bash");
    assertThat(Command.of("bash", "-c", complete, script, "up", "--zo").ok().lines())
        .containsExactly("--zoned");
    assertThat(Command.of("bash", "-c", complete, script, "rados", "lspo").ok().lines())
        .containsExactly("lspools");
  }

  @Test
  void theDebHoldsTheUnitsAndTheManual() {
    Path deb = Checkout.path("tools/target/lazuli_" + VERSION + "_amd64.deb");
    assertThat(Command.of("dpkg-deb", "--contents", deb).ok().out())
        .contains(
            "./usr/bin/lazuli ->",
            "/lazuli-osd@.service",
            "/man1/lazuli.1.gz",
            "/completions/lazuli",
            "/docs/deployment.md");
  }

  @Test
  void theClientLibraryHasSourcesAndJavadoc() throws IOException {
    String jar = Checkout.path("rados-client/target/rados-client-" + VERSION).toString();
    try (ZipFile sources = new ZipFile(jar + "-sources.jar");
        ZipFile javadoc = new ZipFile(jar + "-javadoc.jar")) {
      assertThat(sources.getEntry("io/lazuli/rados/Rados.java")).isNotNull();
      assertThat(javadoc.getEntry("io/lazuli/rados/Rados.html")).isNotNull();
      assertThat(javadoc.stream()).noneMatch(entry -> entry.getName().contains("/internal/"));
    }
  }
}
