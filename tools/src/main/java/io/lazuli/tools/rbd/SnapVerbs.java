package io.lazuli.tools.rbd;

import io.lazuli.block.format.Snapshot;
import io.lazuli.block.image.Image;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Progress;
import java.util.List;
import java.util.function.BiConsumer;

/** The verbs that change snapshots. */
final class SnapVerbs {
  private SnapVerbs() {}

  static void create(RbdCommand command, List<String> arguments) {
    change(command, arguments, Image::createSnapshot);
  }

  static void remove(RbdCommand command, List<String> arguments) {
    change(command, arguments, Image::removeSnapshot);
  }

  static void protect(RbdCommand command, List<String> arguments) {
    change(command, arguments, Image::protectSnapshot);
  }

  static void unprotect(RbdCommand command, List<String> arguments) {
    change(command, arguments, Image::unprotectSnapshot);
  }

  static void rollback(RbdCommand command, List<String> arguments) {
    try (Progress progress = command.progress("rollback")) {
      change(command, arguments, (image, name) -> image.rollback(name, progress::update));
    }
  }

  static void rename(RbdCommand command, List<String> arguments) {
    ImageSpec from = command.snapshot(arguments.get(0));
    ImageSpec to = ImageSpec.parse(arguments.get(1), from);
    if (!from.equals(new ImageSpec(to.pool(), to.namespace(), to.image(), from.snapshot()))) {
      throw new IllegalArgumentException("both snapshots must be of the same image");
    }
    change(command, arguments, (image, name) -> image.renameSnapshot(name, to.snapshot()));
  }

  static void purge(RbdCommand command, List<String> arguments) {
    command.change(
        command.image(arguments.get(0)),
        image -> {
          List<Snapshot> all = image.header().userSnapshots();
          all.stream()
              .filter(snapshot -> !snapshot.isProtected())
              .forEach(snapshot -> image.removeSnapshot(snapshot.name()));
          List<String> kept =
              all.stream().filter(Snapshot::isProtected).map(Snapshot::name).toList();
          if (!kept.isEmpty()) {
            throw RadosException.of(
                Errno.EBUSY, "protected from removal: " + String.join(", ", kept));
          }
        });
  }

  private static void change(
      RbdCommand command, List<String> arguments, BiConsumer<Image, String> change) {
    ImageSpec snapshot = command.snapshot(arguments.get(0));
    command.change(snapshot, image -> change.accept(image, snapshot.snapshot()));
  }
}
