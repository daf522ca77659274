package io.lazuli.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Keeps the module table of docs/architecture.md true. */
class ArchitectureTest {
  /** By package under io.lazuli. A module may also use what those that it names may use. */
  private static final Map<String, List<String>> USES =
      Map.ofEntries(
          entry("device", List.of()),
          entry("zoned", List.of("device")),
          entry("bluefs", List.of("device", "zoned")),
          entry("bluestore", List.of("bluefs")),
          entry("crush", List.of()),
          entry("protocol", List.of("crush")),
          entry("monitor", List.of("protocol")),
          entry("osd", List.of("protocol", "bluestore")),
          entry("rados", List.of("protocol")),
          entry("block", List.of("rados")),
          entry("s3", List.of("rados")),
          entry("tools", List.of("monitor", "osd", "block", "s3")));

  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(
              where -> !where.contains("-tests.jar") && !where.contains("test-classes"))
          .importPackages("io.lazuli");

  private static String moduleOf(JavaClass type) {
    return type.getPackageName().split("\\.", -1)[2];
  }

  private static Set<String> reachableFrom(String module) {
    Set<String> reached = new HashSet<>(Set.of(module));
    USES.get(module).forEach(used -> reached.addAll(reachableFrom(used)));
    return reached;
  }

  @Test
  void everyClassBelongsToAModuleOfTheTable() {
    assertThat(SOURCE.stream().map(ArchitectureTest::moduleOf).collect(toSet()))
        .contains("tools")
        .isSubsetOf(USES.keySet());
  }

  @Test
  void aModuleUsesOnlyWhatItsRowAllows() {
    for (String module : USES.keySet()) {
      Set<String> allowed = reachableFrom(module);
      String[] forbidden =
          USES.keySet().stream()
              .filter(other -> !allowed.contains(other))
              .map(other -> "io.lazuli." + other + "..")
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage("io.lazuli." + module + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(forbidden)
          .allowEmptyShould(true)
          .check(SOURCE);
    }
  }

  @Test
  void packagesAreFreeOfCycles() {
    slices().matching("io.lazuli.(**)").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void placementDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("io.lazuli.crush..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.net..", "java.nio.file..", "java.nio.channels..")
        .check(SOURCE);
  }

  @Test
  void theClientLibraryCallsNoNativeCode() {
    noClasses()
        .that()
        .resideInAnyPackage("io.lazuli.rados..", "io.lazuli.protocol..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.sun.jna..", "org.rocksdb..")
        .check(SOURCE);
  }
}
