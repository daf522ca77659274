package io.lazuli.block.format;

import io.lazuli.rados.snapshot.SnapContext;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * All that an image's header says at one moment.
 *
 * @param dataPool where the data objects are, which may be the image's own pool
 * @param parent present for as long as the image or one of its snapshots has one
 * @param cloneFormat how its parent knows of it: 1 or 2
 * @param snapshots oldest first
 */
public record ImageHeader(
    ImageRef image,
    String objectPrefix,
    long dataPool,
    Layout layout,
    Set<Feature> features,
    Instant created,
    Optional<Parent> parent,
    int cloneFormat,
    ImageVersion head,
    SnapContext snapContext,
    List<Snapshot> snapshots) {

  public boolean has(Feature feature) {
    return features.contains(feature);
  }

  public String dataObject(long number) {
    return objectPrefix + "." + HexFormat.of().toHexDigits(number);
  }

  public List<Snapshot> userSnapshots() {
    return snapshots.stream().filter(snapshot -> snapshot.kind() == Snapshot.Kind.USER).toList();
  }

  public Optional<Snapshot> snapshot(String name) {
    return userSnapshots().stream().filter(snapshot -> snapshot.name().equals(name)).findFirst();
  }

  public Optional<Snapshot> snapshot(long id) {
    return snapshots.stream().filter(snapshot -> snapshot.id() == id).findFirst();
  }

  /** The snapshots, oldest first, and then the present state. */
  public List<ImageVersion> versions() {
    return Stream.concat(snapshots.stream().map(Snapshot::version), Stream.of(head)).toList();
  }

  /** Whether the version has an object map that can be trusted. */
  public boolean isMapped(ImageVersion version) {
    return has(Feature.OBJECT_MAP) && version.objectMapValid();
  }
}
