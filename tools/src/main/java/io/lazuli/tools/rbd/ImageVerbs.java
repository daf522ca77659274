package io.lazuli.tools.rbd;

import static io.lazuli.rados.Rados.await;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.rados.Locks;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.tools.client.Progress;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The verbs that make, change and remove images. */
final class ImageVerbs {
  private ImageVerbs() {}

  static void initPool(RbdCommand command, List<String> arguments) {
    Command tag =
        Command.of("osd pool application enable").with("pool", arguments.get(0)).with("app", "rbd");
    await(command.rados().cluster().command(tag)).orThrow();
  }

  static void create(RbdCommand command, List<String> arguments) {
    ImageSpec image = command.image(arguments.get(0));
    long size = command.size();
    ImageOptions options = command.options(ImageOptions.DEFAULT);
    image.images(command.rados()).create(image.image(), size, options);
  }

  static void cloneImage(RbdCommand command, List<String> arguments) {
    ImageSpec snapshot = command.snapshot(arguments.get(0));
    ImageSpec clone = command.destination(arguments.get(1));
    HeaderObject parent = command.find(snapshot);
    clone
        .images(command.rados())
        .createClone(
            parent, snapshot.snapshot(), clone.image(), command.options(like(parent.read())));
  }

  /** The layout of an image, and those of its features that a new one can have. */
  static ImageOptions like(ImageHeader header) {
    Set<Feature> features = Feature.defaults();
    features.retainAll(header.features());
    return new ImageOptions(header.layout(), features, Optional.empty());
  }

  static void resize(RbdCommand command, List<String> arguments) {
    long size = command.size();
    command.change(
        command.image(arguments.get(0)),
        image -> {
          if (size < image.size() && !command.allowShrink) {
            throw RadosException.of(
                Errno.EINVAL, "shrinking loses data; to go on, add --allow-shrink");
          }
          try (Progress progress = command.progress("resize")) {
            image.resize(size, progress::update);
          }
        });
  }

  static void rename(RbdCommand command, List<String> arguments) {
    ImageSpec from = command.image(arguments.get(0));
    ImageSpec to = ImageSpec.parse(arguments.get(1), from);
    if (!to.equals(new ImageSpec(from.pool(), from.namespace(), to.image(), ""))) {
      throw new IllegalArgumentException("a rename cannot leave the pool or namespace; use cp");
    }
    from.images(command.rados()).rename(from.image(), to.image());
  }

  static void remove(RbdCommand command, List<String> arguments) {
    ImageSpec image = command.image(arguments.get(0));
    try (Progress progress = command.progress("rm")) {
      image.images(command.rados()).remove(image.image(), progress::update);
    }
  }

  static void flatten(RbdCommand command, List<String> arguments) {
    try (Progress progress = command.progress("flatten")) {
      command.change(command.image(arguments.get(0)), image -> image.flatten(progress::update));
    }
  }

  static void breakLock(RbdCommand command, List<String> arguments) {
    HeaderObject header = command.find(command.image(arguments.get(0)));
    Locks locks = header.pool().locks();
    LockInfo.Holder holder =
        await(locks.info(header.name(), HeaderObject.LOCK_NAME)).holders().stream()
            .filter(
                one ->
                    one.cookie().equals(arguments.get(1))
                        && arguments.get(2).equals("client." + one.client()))
            .findFirst()
            .orElseThrow(
                () -> RadosException.of(Errno.ENOENT, "there is no such lock; see 'lock ls'"));
    await(command.rados().cluster().blocklist(holder.address(), HeaderObject.FENCE_TIME));
    await(locks.breakLock(header.name(), HeaderObject.LOCK_NAME, holder.client(), holder.cookie()));
  }

  static void getMetadata(RbdCommand command, List<String> arguments) {
    String value = command.find(command.image(arguments.get(0))).metadata().get(arguments.get(1));
    if (value == null) {
      throw RadosException.of(
          Errno.ENOENT, "the image has no metadata key '" + arguments.get(1) + "'");
    }
    command.out().line(value);
  }

  static void setMetadata(RbdCommand command, List<String> arguments) {
    command.change(
        command.image(arguments.get(0)),
        image -> image.setMetadata(arguments.get(1), arguments.get(2)));
  }

  static void removeMetadata(RbdCommand command, List<String> arguments) {
    command.change(
        command.image(arguments.get(0)), image -> image.removeMetadata(arguments.get(1)));
  }
}
