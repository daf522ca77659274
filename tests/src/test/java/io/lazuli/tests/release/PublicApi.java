package io.lazuli.tests.release;

import io.lazuli.tests.harness.Checkout;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.JApiClass;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** The promised Java API: the client library, and {@code ObjectStore} with the types beside it. */
final class PublicApi {
  private static final Pattern CLASS_FILE =
      Pattern.compile("io/lazuli/(rados/(?!internal/).*|bluestore/[^/]*)\\.class");

  private PublicApi() {}

  /** Writes the classes of today's API to a jar. */
  static Path write(Path jar) throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (Path library : libraries()) {
        copyApi(library, out);
      }
    }
    return jar;
  }

  private static void copyApi(Path library, ZipOutputStream out) throws IOException {
    try (ZipFile in = new ZipFile(library.toFile())) {
      for (ZipEntry entry : Collections.list(in.entries())) {
        if (CLASS_FILE.matcher(entry.getName()).matches()) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          in.getInputStream(entry).transferTo(out);
        }
      }
    }
  }

  /** japicmp's account of what would break a program's source or classes; empty if nothing. */
  static String breaks(Path oldJar, Path newJar) throws IOException {
    JarArchiveComparatorOptions comparison = new JarArchiveComparatorOptions();
    libraries().forEach(library -> comparison.getClassPathEntries().add(library.toString()));
    List<JApiClass> broken =
        new ArrayList<>(
            new JarArchiveComparator(comparison)
                .compare(
                    new JApiCmpArchive(oldJar.toFile(), "old"),
                    new JApiCmpArchive(newJar.toFile(), "new")));
    broken.removeIf(type -> type.isBinaryCompatible() && type.isSourceCompatible());
    Options report = Options.newDefault();
    report.setOutputOnlyModifications(true);
    return broken.isEmpty() ? "" : new StdoutOutputGenerator(report, broken).generate();
  }

  private static List<Path> libraries() throws IOException {
    try (Stream<Path> jars = Files.list(Checkout.path("tools/target/lazuli/lib"))) {
      return jars.sorted().toList();
    }
  }
}
