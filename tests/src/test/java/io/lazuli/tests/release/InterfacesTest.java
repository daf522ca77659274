package io.lazuli.tests.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.NotFoundException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Programs and scripts written against a release work with every later one. */
class InterfacesTest {
  private static final String RELEASES = "io.lazuli.tests.release.Release#recorded";

  @TempDir Path scratch;

  @ParameterizedTest
  @MethodSource(RELEASES)
  void theJavaApiOfEachReleaseIsKept(Release release) throws IOException {
    Path today = PublicApi.write(scratch.resolve("today.jar"));
    assertThat(PublicApi.breaks(release.api(), today)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void everyCommandFlagAndSettingOfEachReleaseIsKept(Release release) throws IOException {
    List<String> promised = new ArrayList<>(Files.readAllLines(release.commands()));
    assertThat(promised).contains("lazuli up --osds VALUE", "ceph.conf mon_host", "ceph status");
    promised.removeAll(CommandList.ofToday());
    assertThat(promised).as("what %s accepted, and is gone", release.version()).isEmpty();
  }

  @Test
  void aRemovedMethodBreaksTheApiAndAnAddedOneDoesNot()
      throws IOException, CannotCompileException, NotFoundException {
    Path whole = PublicApi.write(scratch.resolve("whole.jar"));
    Path less = Files.copy(whole, scratch.resolve("less.jar"));
    try (FileSystem jar = FileSystems.newFileSystem(less)) {
      Path file = jar.getPath("io/lazuli/rados/Rados.class");
      CtClass type = new ClassPool().makeClass(new ByteArrayInputStream(Files.readAllBytes(file)));
      type.removeMethod(type.getDeclaredMethod("fsid"));
      Files.write(file, type.toBytecode());
    }
    assertThat(PublicApi.breaks(whole, less)).contains("REMOVED METHOD", "fsid()");
    assertThat(PublicApi.breaks(less, whole)).isEmpty();
  }
}
