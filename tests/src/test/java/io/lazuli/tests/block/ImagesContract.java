package io.lazuli.tests.block;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.block.format.Feature;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.image.Differences;
import io.lazuli.block.image.Image;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.block.image.Images;
import io.lazuli.block.image.ProgressListener;
import io.lazuli.block.io.Allocation;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.tests.client.Pools;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The image library and {@code lazuli rbd}, checked by librbd on the same images. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ImagesContract {
  static final String POOL = "java-images";
  static final ImageOptions SMALL = ImageOptions.DEFAULT.withLayout(Layout.plain(14));

  Rados rados;
  Images images;

  abstract TestCluster cluster();

  /** How many random steps each kind of image gets. */
  abstract int steps();

  @BeforeAll
  void connect() {
    rados = Rados.connect(cluster().conf());
    Pools.create(rados, POOL);
    images = new Images(rados, rados.pool(POOL));
  }

  @AfterAll
  void disconnect() {
    await(rados.cluster().deletePool(POOL));
    rados.close();
  }

  Command stock(Object... words) {
    return cluster().stock("rbd", "-p", POOL).with(words);
  }

  Command ours(Object... words) {
    return cluster().ours("rbd", "-p", POOL).with(words);
  }

  static Errno errnoOf(Runnable call) {
    return catchThrowableOfType(RadosException.class, call::run).errno();
  }

  static void write(Image image, long offset, String text) {
    await(image.write(offset, Bytes.of(text).asBuffer()));
  }

  static String read(Image image, long offset, int length) {
    return Bytes.wrap(ImageModel.read(image, offset, length)).toUtf8();
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "striped", "unmapped"})
  void randomOperationsMatchAModelAndLibrbdAgrees(String kind) {
    ImageOptions options =
        switch (kind) {
          case "striped" -> SMALL.withLayout(new Layout(14, 4096, 3));
          case "unmapped" -> SMALL.withFeatures(Set.of(Feature.LAYERING));
          default -> SMALL;
        };
    try (ImageModel model =
        new ImageModel(images, kind, options, Long.getLong("lazuli.seed", 1) + kind.length())) {
      for (int step = 0; step < Integer.getInteger("lazuli.imageSteps", steps()); step++) {
        model.step();
      }
      model.verifyAll();
      assertLibrbdReads(model.expected());
      assertDifferencesCoverEveryChange(model.expected());
      String prefix = images.find(kind).read().objectPrefix();
      model.removeAll();
      assertThat(images.list()).noneMatch(name -> name.startsWith(kind));
      assertThat(rados.pool(POOL).list().map(ObjectEntry::name))
          .noneMatch(name -> name.startsWith(prefix));
    }
  }

  /** Each version must come out of the one before it, and the first out of nothing. */
  private void assertDifferencesCoverEveryChange(Map<String, byte[]> expected) {
    for (String name : expected.keySet().stream().filter(spec -> !spec.contains("@")).toList()) {
      ImageHeader header = images.find(name).read();
      Optional<ImageVersion> from = Optional.empty();
      byte[] built = {};
      for (ImageVersion to : header.versions()) {
        String spec = name + header.snapshot(to.snapshot()).map(one -> "@" + one.name()).orElse("");
        byte[] wanted = expected.get(spec);
        if (wanted != null) {
          built = Arrays.copyOf(built, wanted.length);
          for (Allocation run : Differences.between(rados, header, from, to, false)) {
            System.arraycopy(
                run.hole() ? new byte[wanted.length] : wanted,
                (int) run.offset(),
                built,
                (int) run.offset(),
                (int) run.length());
          }
          assertThat(Arrays.mismatch(built, wanted))
              .as("first wrong byte of %s", spec)
              .isEqualTo(-1);
          from = Optional.of(to);
        }
      }
    }
  }

  private void assertLibrbdReads(Map<String, byte[]> expected) {
    JsonNode seen =
        Command.of(
                "/usr/bin/python3", Checkout.path("tests/bin/rbd-digests"), cluster().conf(), POOL)
            .with(expected.keySet().toArray())
            .ok()
            .json();
    expected.forEach(
        (spec, bytes) -> {
          CRC32 crc = new CRC32();
          crc.update(bytes);
          assertThat(seen.get(spec).get("crc").asLong()).as(spec).isEqualTo(crc.getValue());
          assertThat(seen.get(spec).get("flags").asLong()).as(spec).isZero();
          assertThat(seen.get(spec).get("fast_diff_is_true").asBoolean()).as(spec).isTrue();
        });
  }

  @Test
  void librbdAndTheLibraryUseAnImageInTurn() {
    stock("create", "turns", "--size", "1M", "--object-size", "64K").ok();
    try (Image image = images.open("turns")) {
      write(image, 100_000, "before");
      stock("snap", "create", "turns@first").ok();
      write(image, 100_000, "after!");
      stock("resize", "turns", "--size", "2M").ok();
      write(image, 2_000_000, "far");
      Command.of(
              "qemu-io",
              "-f",
              "raw",
              "-c",
              "write -P 81 500000 4",
              "rbd:" + POOL + "/turns:conf=" + cluster().conf())
          .ok();

      assertThat(read(image, 500_000, 4)).isEqualTo("QQQQ");
      assertThat(stock("export", "turns@first", "-").ok().out())
          .contains("before")
          .doesNotContain("after!");
      assertThat(stock("export", "turns", "-").ok().out()).contains("after!", "far");
      write(image, 0, "last");
    }
    stock("object-map", "check", "turns").ok();
    assertThat(stock("info", "turns", "--format", "json").ok().json().get("flags")).isEmpty();
  }

  @Test
  void twoWritersPassTheLockAndBothGetOn() {
    images.create("shared", 1 << 20, SMALL);
    try (Rados second = Rados.connect(cluster().conf());
        Image one = images.open("shared");
        Image other = new Images(second, second.pool(POOL)).open("shared")) {
      List<CompletableFuture<Void>> writers = new ArrayList<>();
      for (Image image : List.of(one, other)) {
        int first = writers.size();
        writers.add(
            CompletableFuture.runAsync(
                () -> {
                  for (int i = first; i < 20; i += 2) {
                    write(image, i * 9_000L, "n" + (10 + i));
                  }
                },
                task -> new Thread(task).start()));
      }
      writers.forEach(Rados::await);
      for (int i = 0; i < 20; i++) {
        assertThat(read(one, i * 9_000L, 3) + read(other, i * 9_000L, 3))
            .isEqualTo(("n" + (10 + i)).repeat(2));
      }
    }
  }

  @Test
  void whatIsInUseOrHasClonesIsNotRemoved() {
    images.create("base", 1 << 16, SMALL);
    try (Image base = images.open("base")) {
      write(base, 0, "base");
      assertThat(errnoOf(() -> images.remove("base", ProgressListener.NONE)))
          .isEqualTo(Errno.EBUSY);
      assertThat(errnoOf(() -> write(base, 1 << 16, "x"))).isEqualTo(Errno.EINVAL);
      base.createSnapshot("s");
      base.protectSnapshot("s");
      images.createClone(images.find("base"), "s", "old-format", SMALL);
      assertThat(errnoOf(() -> base.removeSnapshot("s"))).isEqualTo(Errno.EBUSY);
      assertThat(errnoOf(() -> base.unprotectSnapshot("s"))).isEqualTo(Errno.EBUSY);
      assertThat(stock("children", "base@s").ok().lines()).containsExactly(POOL + "/old-format");
      images.remove("old-format", ProgressListener.NONE);
      base.unprotectSnapshot("s");
      images.createClone(images.find("base"), "s", "new-format", SMALL);
      base.removeSnapshot("s");
    }
    assertThat(errnoOf(() -> images.remove("base", ProgressListener.NONE)))
        .isEqualTo(Errno.ENOTEMPTY);
    assertThat(errnoOf(() -> images.create("base", 0, SMALL))).isEqualTo(Errno.EEXIST);
    assertThat(stock("export", "new-format", "-").ok().out()).startsWith("base");
    images.remove("new-format", ProgressListener.NONE);
    assertThat(images.find("base").read().snapshots()).isEmpty();
    images.remove("base", ProgressListener.NONE);
  }

  @Test
  void aThinImageOfSixteenTebibytesWorksToItsEnd() {
    images.create("thin", 16L << 40, ImageOptions.DEFAULT);
    try (Image image = images.open("thin")) {
      write(image, (16L << 40) - 3, "end");
      assertThat(read(image, (16L << 40) - 4, 4)).isEqualTo("\0end");
    }
    images.remove("thin", ProgressListener.NONE);
  }
}
