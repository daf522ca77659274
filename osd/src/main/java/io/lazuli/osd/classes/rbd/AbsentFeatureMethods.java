package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import java.util.List;

/**
 * Questions about mirroring, groups and migration that librbd asks in everyday work. Nothing can
 * turn those on here, so the true answer is always that there is none.
 */
final class AbsentFeatureMethods {
  private static final long NO_POOL = -1;

  private AbsentFeatureMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading("mirror_mode_get", refuse(ENOENT)),
        reading("mirror_uuid_get", refuse(ENOENT)),
        reading("mirror_image_get", refuse(ENOENT)),
        reading(
            "mirror_peer_list", (object, in, out) -> out.list(List.<String>of(), Encoder::string)),
        updating("mirror_image_remove", refuse(ENOENT)),
        reading("migration_get", refuse(EINVAL)),
        reading(
            "image_group_get",
            (object, in, out) -> out.versioned(1, 1, group -> group.u64(NO_POOL).string(""))));
  }

  private static ClassMethod.Body refuse(Errno errno) {
    return (object, in, out) -> {
      throw new Refusal(errno);
    };
  }
}
