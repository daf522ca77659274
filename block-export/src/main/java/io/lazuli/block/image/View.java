package io.lazuli.block.image;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.io.ImageReader;
import io.lazuli.block.io.ImageWriter;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An image as its header was last read.
 *
 * @param object guarded by the lock, if that is held
 * @param maybeWriter null unless the image may be written now
 */
record View(HeaderObject object, ImageReader reader, @Nullable ImageWriter maybeWriter) {
  static View forReading(
      Rados rados, HeaderObject object, ImageHeader header, long snapshot, boolean watched) {
    if (snapshot == ImageVersion.HEAD) {
      return new View(object, ImageReader.open(rados, header, header.head(), null), null);
    }
    ImageVersion version =
        header
            .snapshot(snapshot)
            .orElseThrow(() -> RadosException.of(Errno.ENOENT, "the snapshot has been removed"))
            .version();
    ObjectStates states =
        watched && header.isMapped(version) ? load(object, header, version) : null;
    return new View(object, ImageReader.open(rados, header, version, states), null);
  }

  /** An object map that cannot be read is flagged, and then not used, until it is rebuilt. */
  static View forWriting(Rados rados, HeaderObject object, ImageHeader header) {
    ObjectStates states = null;
    if (header.isMapped(header.head())) {
      states = load(object, header, header.head());
      if (states == null) {
        object.invalidateObjectMap(ImageVersion.HEAD);
        return forWriting(rados, object, object.read());
      }
    }
    ImageReader reader = ImageReader.open(rados, header, header.head(), states);
    return new View(object, reader, new ImageWriter(reader, object));
  }

  /** Writing without keeping up what these features promise would break them silently. */
  static void requireWritable(ImageHeader header) {
    for (Feature feature : List.of(Feature.JOURNALING, Feature.NON_PRIMARY, Feature.DIRTY_CACHE)) {
      if (header.has(feature)) {
        throw RadosException.of(
            Errno.EROFS, "an image with the feature " + feature + " can only be read");
      }
    }
  }

  static @Nullable ObjectStates load(
      HeaderObject object, ImageHeader header, ImageVersion version) {
    return new ObjectMapObject(object, version.snapshot())
        .load(header.layout().objectCount(version.size()))
        .orElse(null);
  }

  ImageHeader header() {
    return reader.header();
  }

  ImageWriter writer() {
    if (maybeWriter == null) {
      throw new IllegalStateException("this view is for reading");
    }
    return maybeWriter;
  }
}
