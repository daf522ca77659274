package io.lazuli.tests.block;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.block.image.Image;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.block.image.Images;
import io.lazuli.block.image.ProgressListener;
import io.lazuli.block.io.Allocation;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** Random operations on an image and on a chain of its clones, and the same on byte arrays. */
final class ImageModel implements AutoCloseable {
  private static final int MAX_SIZE = 200_000;

  private final Random random;
  private final Images images;
  private final ImageOptions options;
  private final Map<String, byte[]> settled = new LinkedHashMap<>();
  private final List<String> snapshots = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private String name;
  private Image image;
  private byte[] contents = new byte[MAX_SIZE];
  private int counter;

  ImageModel(Images images, String name, ImageOptions options, long seed) {
    this.random = new Random(seed);
    this.images = images;
    this.options = options;
    images.create(name, MAX_SIZE, options);
    open(name);
  }

  static byte[] read(Image image, long offset, int length) {
    ByteBuf data = await(image.read(offset, length));
    try {
      return ByteBufUtil.getBytes(data);
    } finally {
      data.release();
    }
  }

  /** What every image and snapshot must hold, by its name with {@code @SNAPSHOT}. */
  Map<String, byte[]> expected() {
    Map<String, byte[]> all = new LinkedHashMap<>(settled);
    all.put(name, contents);
    return all;
  }

  void step() {
    int choice = random.nextInt(100);
    if (choice < 66) {
      changeManyAtOnce();
    } else if (choice < 76) {
      contents = Arrays.copyOf(contents, MAX_SIZE / 4 + random.nextInt(MAX_SIZE * 3 / 4));
      image.resize(contents.length, ProgressListener.NONE);
    } else if (choice < 84) {
      snapshot();
    } else if (choice < 90 && !snapshots.isEmpty()) {
      String snapshot = snapshots.get(random.nextInt(snapshots.size()));
      image.rollback(snapshot, ProgressListener.NONE);
      contents = settled.get(name + "@" + snapshot).clone();
    } else if (choice < 92 && !snapshots.isEmpty()) {
      String snapshot = snapshots.remove(random.nextInt(snapshots.size()));
      image.removeSnapshot(snapshot);
      settled.remove(name + "@" + snapshot);
    } else if (choice < 95 && image.header().head().hasParent()) {
      image.flatten(ProgressListener.NONE);
    } else if (choice >= 95) {
      continueInAClone();
    }
    assertHolds(image, contents);
  }

  void verifyAll() {
    expected()
        .forEach(
            (spec, bytes) -> {
              String[] parts = spec.split("@", -1);
              try (Image version =
                  parts.length == 1
                      ? images.openReadOnly(spec)
                      : images.openSnapshot(parts[0], parts[1])) {
                assertHolds(version, bytes);
              }
            });
  }

  void removeAll() {
    close();
    for (int i = names.size() - 1; i >= 0; i--) {
      try (Image last = images.open(names.get(i))) {
        last.header().userSnapshots().forEach(snapshot -> last.removeSnapshot(snapshot.name()));
      }
      images.remove(names.get(i), ProgressListener.NONE);
    }
  }

  @Override
  public void close() {
    image.close();
  }

  /** The ranges do not overlap, but share objects. */
  private void changeManyAtOnce() {
    List<CompletableFuture<Void>> changes = new ArrayList<>();
    int offset = random.nextInt(contents.length);
    for (int i = 0; i < 4 && offset < contents.length; i++) {
      int length =
          Math.min(
              contents.length - offset,
              1 + random.nextInt(random.nextInt(4) == 0 ? 40_000 : 3_000));
      byte[] data = new byte[length];
      if (random.nextInt(3) == 0) {
        changes.add(image.discard(offset, length));
      } else {
        random.nextBytes(data);
        changes.add(image.write(offset, Unpooled.wrappedBuffer(data)));
      }
      System.arraycopy(data, 0, contents, offset, length);
      offset += length + random.nextInt(2_000);
    }
    await(image.flush());
    changes.forEach(change -> await(change));
  }

  private String snapshot() {
    String snapshot = "s" + counter++;
    image.createSnapshot(snapshot);
    snapshots.add(snapshot);
    settled.put(name + "@" + snapshot, contents.clone());
    return snapshot;
  }

  private void continueInAClone() {
    String clone = names.get(0) + "-" + counter++;
    String snapshot = snapshot();
    images.createClone(images.find(name), snapshot, clone, options);
    settled.put(name, contents.clone());
    image.close();
    snapshots.clear();
    open(clone);
  }

  private void open(String next) {
    name = next;
    names.add(next);
    image = images.open(next);
  }

  private static void assertHolds(Image image, byte[] expected) {
    assertThat(image.size()).isEqualTo(expected.length);
    assertThat(Arrays.mismatch(read(image, 0, expected.length), expected))
        .as("first wrong byte")
        .isEqualTo(-1);
    for (Allocation run : await(image.allocation(0, expected.length))) {
      if (run.hole()) {
        assertThat(Arrays.copyOfRange(expected, (int) run.offset(), (int) run.end()))
            .isEqualTo(new byte[(int) run.length()]);
      }
    }
  }
}
