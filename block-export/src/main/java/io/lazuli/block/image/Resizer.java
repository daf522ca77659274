package io.lazuli.block.image;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.ObjectMapObject;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Changes an image's size. At every step the object map covers at least the whole image. */
final class Resizer {
  private static final long MAX_BYTES = 1L << 62;

  private Resizer() {}

  static void checkSize(long size, Layout layout, Set<Feature> features) {
    if (size < 0 || size > MAX_BYTES) {
      throw new IllegalArgumentException("an image's size must be from 0 to 4 EiB");
    }
    if (features.contains(Feature.OBJECT_MAP)
        && layout.objectCount(size) > ObjectMapObject.MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "an object map holds "
              + ObjectMapObject.MAX_OBJECTS
              + " objects at most; choose larger objects");
    }
  }

  static void resize(View view, long size, ProgressListener progress) {
    ImageHeader header = view.header();
    checkSize(size, header.layout(), header.features());
    if (size < header.head().size()) {
      trim(view, size, progress);
      view.object().setSize(size);
      resizeMap(view, size);
    } else if (size > header.head().size()) {
      resizeMap(view, size);
      view.object().setSize(size);
    }
  }

  /** Cuts or removes the objects that reach past a size. */
  static void trim(View view, long size, ProgressListener progress) {
    Layout layout = view.header().layout();
    long oldSize = view.header().head().size();
    long first = Math.max(0, layout.objectCount(size) - 2L * layout.stripeCount());
    ObjectWalk.over(
        layout,
        first,
        layout.objectCount(oldSize),
        progress,
        object -> {
          int kept = layout.bytesBefore(object, size);
          return kept < layout.bytesBefore(object, oldSize)
              ? view.writer().trim(object, kept)
              : CompletableFuture.completedFuture(true);
        });
  }

  private static void resizeMap(View view, long size) {
    ImageHeader header = view.header();
    if (header.isMapped(header.head())) {
      new ObjectMapObject(view.object(), ImageVersion.HEAD)
          .resize(header.layout().objectCount(size));
    }
  }
}
