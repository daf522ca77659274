package io.lazuli.block.image;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.Layout;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/**
 * What is fixed when an image is made. The features {@code striping} and {@code data-pool} follow
 * from the other two values.
 *
 * @param dataPool another pool for the data, such as an erasure-coded one
 */
public record ImageOptions(Layout layout, Set<Feature> features, Optional<String> dataPool) {
  public static final ImageOptions DEFAULT =
      new ImageOptions(Layout.DEFAULT, Feature.defaults(), Optional.empty());

  public ImageOptions {
    Set<Feature> chosen = EnumSet.noneOf(Feature.class);
    chosen.addAll(features);
    chosen.removeAll(Set.of(Feature.STRIPING, Feature.DATA_POOL, Feature.OPERATIONS));
    for (Feature feature : chosen) {
      if (!Feature.defaults().contains(feature)) {
        throw new IllegalArgumentException("the image feature " + feature + " is not supported");
      }
    }
    if (chosen.contains(Feature.OBJECT_MAP) || chosen.contains(Feature.FAST_DIFF)) {
      if (!chosen.contains(Feature.EXCLUSIVE_LOCK)) {
        throw new IllegalArgumentException("object-map and fast-diff need exclusive-lock");
      }
      chosen.addAll(Set.of(Feature.OBJECT_MAP, Feature.FAST_DIFF));
    }
    if (layout.isStriped()) {
      chosen.add(Feature.STRIPING);
    }
    if (dataPool.isPresent()) {
      chosen.add(Feature.DATA_POOL);
    }
    features = Set.copyOf(chosen);
  }

  public ImageOptions withLayout(Layout newLayout) {
    return new ImageOptions(newLayout, features, dataPool);
  }

  public ImageOptions withFeatures(Set<Feature> newFeatures) {
    return new ImageOptions(layout, newFeatures, dataPool);
  }
}
