package io.lazuli.osd.classes.rbd;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.ObjectClass;
import java.util.List;
import java.util.stream.Stream;

/**
 * The methods behind block device images. Those that would set up mirroring, migration, groups or
 * format 1 are absent, and so fail with {@code EOPNOTSUPP}.
 */
public final class RbdClass implements ObjectClass {
  public RbdClass() {}

  @Override
  public String name() {
    return "rbd";
  }

  @Override
  public List<ClassMethod> methods() {
    return Stream.of(
            HeaderMethods.all(),
            SnapshotMethods.all(),
            CloneMethods.all(),
            DirectoryMethods.all(),
            TrashMethods.all(),
            MetadataMethods.all(),
            ObjectMapMethods.all(),
            DataMethods.all(),
            AbsentFeatureMethods.all())
        .flatMap(List::stream)
        .toList();
  }
}
