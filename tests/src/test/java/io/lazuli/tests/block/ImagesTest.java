package io.lazuli.tests.block;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.block.image.Image;
import io.lazuli.block.image.ProgressListener;
import io.lazuli.block.image.Trash;
import io.lazuli.rados.Pool;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImagesTest extends ImagesContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }

  @Override
  int steps() {
    return 100;
  }

  @Test
  void theCommandAgreesWithTheStockOne(@TempDir Path folder) throws IOException {
    byte[] bytes = new byte[(9 << 20) + 512];
    new Random(1).nextBytes(bytes);
    Arrays.fill(bytes, 3 << 20, 8 << 20, (byte) 0);
    Path file = Files.write(folder.resolve("in"), bytes);
    ours("import", "-", "cli").input(bytes).ok();
    ours("snap", "create", "cli@s").ok();
    ours("clone", "cli@s", "cli-clone", "--object-size", "1M").ok();
    ours("cp", "cli-clone", "cli-copy").ok();
    ours("rename", "cli-copy", "cli-é").ok();
    ours("export", "cli-é", folder.resolve("out")).ok();

    assertThat(folder.resolve("out")).hasSameBinaryContentAs(file);
    for (List<String> words :
        List.of(List.of("ls", "-l"), List.of("snap", "ls", "cli"), List.of("du", "cli"))) {
      assertThat(ours(words.toArray()).with("--format", "json").ok().json())
          .isEqualTo(stock(words.toArray()).with("--format", "json").ok().json());
    }
    ours("resize", "cli", "--size", 1).run().assertRefused("--allow-shrink");
    assertThat(ours("rm", "cli").run().assertRefused("snapshots").exitCode()).isEqualTo(39);
    assertThat(ours("info", "none").run().assertRefused("does not exist").exitCode()).isEqualTo(2);
  }

  @Test
  void removingANameThatARenameLeftBehindKeepsTheImage() {
    images.create("renamed", 1 << 20, SMALL);
    Pool pool = rados.pool(POOL);
    await(pool.writeFull("rbd_id.leftover", await(pool.read("rbd_id.renamed"))));

    images.remove("leftover", ProgressListener.NONE);

    assertThat(errnoOf(() -> images.find("leftover"))).isEqualTo(Errno.ENOENT);
    assertThat(images.find("renamed").read().head().size()).isEqualTo(1 << 20);
    images.remove("renamed", ProgressListener.NONE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFlattenThatDiedBeforeTellingTheParentDoesNotKeepItForEver(boolean isProtected) {
    images.create("forebear", 1 << 20, SMALL);
    try (Image parent = images.open("forebear")) {
      parent.createSnapshot("s");
      if (isProtected) {
        parent.protectSnapshot("s");
      }
    }
    images.createClone(images.find("forebear"), "s", "gone", SMALL);
    images.createClone(images.find("forebear"), "s", "staying", SMALL);
    Runnable removeParent =
        () -> {
          try (Image parent = images.open("forebear")) {
            if (isProtected) {
              parent.unprotectSnapshot("s");
            }
            if (!images.find("forebear").read().userSnapshots().isEmpty()) {
              parent.removeSnapshot("s");
            }
          }
          images.remove("forebear", ProgressListener.NONE);
        };

    images.find("gone").detachParent();
    assertThat(errnoOf(removeParent)).isEqualTo(isProtected ? Errno.EBUSY : Errno.ENOTEMPTY);
    images.find("staying").detachParent();
    removeParent.run();

    assertThat(images.list()).doesNotContain("forebear");
    images.remove("gone", ProgressListener.NONE);
    images.remove("staying", ProgressListener.NONE);
  }

  @Test
  void theTrashIsSharedWithTheStockCommand() {
    images.create("old", 1 << 20, SMALL);
    try (Image image = images.open("old")) {
      write(image, 0, "kept");
      image.createSnapshot("s");
    }
    String id = images.find("old").image().id();
    Trash trash = images.trash();
    ours("trash", "mv", "old", "--expires-at", "2099-01-01").ok();
    assertThat(ours("trash", "ls", "-l", "--format", "json").ok().json())
        .hasSize(1)
        .isEqualTo(stock("trash", "ls", "-l", "--format", "json").ok().json());
    images.create("old", 0, SMALL);

    assertThat(errnoOf(() -> trash.remove(id, false, ProgressListener.NONE)))
        .isEqualTo(Errno.EPERM);
    assertThat(errnoOf(() -> trash.remove(id, true, ProgressListener.NONE)))
        .isEqualTo(Errno.ENOTEMPTY);
    assertThat(errnoOf(() -> trash.restore(id, Optional.empty()))).isEqualTo(Errno.EEXIST);
    stock("trash", "restore", id, "--image", "back").ok();
    stock("trash", "mv", "back").ok();
    trash.restore(id, Optional.empty());
    try (Image image = images.open("back")) {
      assertThat(read(image, 0, 4)).isEqualTo("kept");
      image.removeSnapshot("s");
    }

    trash.move("back", Instant.EPOCH);
    images.rename("old", "back");
    ours("trash", "purge").ok();
    assertThat(trash.list()).isEmpty();
    assertThat(rados.pool(POOL).list().map(ObjectEntry::name)).noneMatch(name -> name.contains(id));
    images.remove("back", ProgressListener.NONE);
  }

  @Test
  void differencesAreThoseOfTheStockCommand() {
    int object = SMALL.layout().objectBytes();
    images.create("base", 8L * object, SMALL);
    try (Image image = images.open("base")) {
      for (int i = 0; i < 4; i++) {
        write(image, (long) i * object, "x".repeat(object));
      }
      image.createSnapshot("one");
      write(image, 100, "early");
      image.createSnapshot("two");
      write(image, 5000, "late");
      write(image, 6L * object, "new");
      await(image.discard(object, object));
      await(image.discard(2L * object + 8192, 8192));
    }
    images.createClone(images.find("base"), "one", "heir", SMALL);
    try (Image image = images.open("heir")) {
      write(image, 7L * object, "own");
    }

    for (String words : List.of("base --from-snap one", "base@two --from-snap one", "heir")) {
      Command diff = stock("diff", "--format", "json").with((Object[]) words.split(" "));
      assertThat(ours("diff", "--format", "json").with((Object[]) words.split(" ")).ok().json())
          .as(words)
          .isNotEmpty()
          .isEqualTo(diff.ok().json());
    }
    images.remove("heir", ProgressListener.NONE);
    stock("snap", "purge", "base").ok();
    images.remove("base", ProgressListener.NONE);
  }
}
