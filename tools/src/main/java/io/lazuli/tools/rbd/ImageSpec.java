package io.lazuli.tools.rbd;

import io.lazuli.block.image.Image;
import io.lazuli.block.image.Images;
import io.lazuli.rados.Rados;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code [POOL/[NAMESPACE/]]IMAGE[@SNAPSHOT]}. What is not given is empty. */
record ImageSpec(String pool, String namespace, String image, String snapshot) {
  static final String DEFAULT_POOL = "rbd";

  private static final Pattern FORM =
      Pattern.compile("(?:([^/]+)/(?:([^/@]+)/)?)?([^/@]+)(?:@([^/@]+))?");

  /** The defaults stand in for the parts that the text leaves out. */
  static ImageSpec parse(String text, ImageSpec defaults) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not of the form [POOL/[NAMESPACE/]]IMAGE[@SNAPSHOT]");
    }
    return new ImageSpec(
        parts.group(1) == null ? defaults.pool : parts.group(1),
        parts.group(2) == null ? defaults.namespace : parts.group(2),
        parts.group(3),
        parts.group(4) == null ? defaults.snapshot : parts.group(4));
  }

  boolean hasSnapshot() {
    return !snapshot.isEmpty();
  }

  ImageSpec at(String otherSnapshot) {
    return new ImageSpec(pool, namespace, image, otherSnapshot);
  }

  Images images(Rados rados) {
    return new Images(rados, rados.pool(pool).withNamespace(namespace));
  }

  Image openReadOnly(Rados rados) {
    return hasSnapshot()
        ? images(rados).openSnapshot(image, snapshot)
        : images(rados).openReadOnly(image);
  }

  @Override
  public String toString() {
    return pool
        + "/"
        + (namespace.isEmpty() ? "" : namespace + "/")
        + image
        + (hasSnapshot() ? "@" + snapshot : "");
  }
}
