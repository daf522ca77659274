package io.lazuli.block.image;

import static io.lazuli.rados.Rados.await;

import io.lazuli.block.format.Directory;
import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageRef;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Notice;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.watch.WatcherId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** The images of one namespace of a pool. Thread-safe; every method blocks. */
public final class Images {
  private static final int MAX_NAME_LENGTH = 255;
  private static final int MAX_ID_LENGTH = 14;
  private static final String POOL_INFO = "rbd_info";
  private static final Bytes VALIDATED = Bytes.of("overwrite validated");

  private final Rados rados;
  private final Pool pool;
  private final Directory directory;

  public Images(Rados rados, Pool pool) {
    this.rados = rados;
    this.pool = pool;
    this.directory = new Directory(pool);
  }

  public List<String> list() {
    return List.copyOf(directory.list().keySet());
  }

  /** The header of an image, to inspect it without opening it. */
  public HeaderObject find(String name) {
    return new HeaderObject(
        pool,
        directory
            .idOf(name)
            .orElseThrow(
                () ->
                    RadosException.of(
                        Errno.ENOENT,
                        "image '" + name + "' does not exist in pool '" + pool.name() + "'")));
  }

  public Image open(String name) {
    return new Image(ImageSession.open(rados, find(name), ImageVersion.HEAD, false));
  }

  public Image openReadOnly(String name) {
    return new Image(ImageSession.open(rados, find(name), ImageVersion.HEAD, true));
  }

  public Image openSnapshot(String name, String snapshot) {
    HeaderObject header = find(name);
    return new Image(
        ImageSession.open(rados, header, Snapshotter.named(header.read(), snapshot).id(), true));
  }

  /** Makes an image that reads as zeros and takes no space. */
  public void create(String name, long size, ImageOptions options) {
    create(name, size, options, header -> {});
  }

  /** Makes an image here that starts as a snapshot of another, without copying anything. */
  public void createClone(
      HeaderObject parent, String snapshotName, String name, ImageOptions options) {
    ImageHeader header = parent.read();
    Snapshot snapshot = Snapshotter.named(header, snapshotName);
    if (!header.has(Feature.LAYERING) || !options.features().contains(Feature.LAYERING)) {
      throw RadosException.of(
          Errno.ENOSYS, "a clone and its parent both need the feature layering");
    }
    create(
        name,
        snapshot.version().size(),
        options,
        child -> {
          new Lineage(rados).attach(child, header.image(), snapshot);
          var metadata = parent.metadata();
          if (!metadata.isEmpty()) {
            child.setMetadata(metadata);
          }
        });
  }

  /** The clones of a snapshot, in all pools. */
  public List<ImageRef> children(HeaderObject image, Snapshot snapshot) {
    return new Lineage(rados).children(image, snapshot);
  }

  public void rename(String name, String newName) {
    checkName("an image", newName);
    HeaderObject header = find(name);
    directory.rename(name, newName, header.image().id());
    Bytes notice = Notice.HEADER_UPDATE.encode(new WatcherId(rados.clientId(), 0));
    await(pool.notifyWatchers(header.name(), notice, Duration.ofSeconds(5)));
  }

  /**
   * Removes an image and its data. One that was interrupted can be repeated.
   *
   * @throws RadosException with ENOTEMPTY if it has snapshots or clones, and EBUSY if it is open
   */
  public void remove(String name, ProgressListener progress) {
    HeaderObject header = find(name);
    if (directory.nameOf(header.image().id()).filter(listed -> !listed.equals(name)).isPresent()) {
      // An interrupted rename left this name behind. The data is that of the other name.
      directory.unclaim(name);
      return;
    }
    removeContents(name, header, () -> {}, progress);
    directory.remove(name, header.image().id());
  }

  public Trash trash() {
    return new Trash(this, pool);
  }

  /**
   * Removes all of an image but its name. {@code beforeLoss} runs once it is known to be allowed.
   */
  void removeContents(
      String name, HeaderObject header, Runnable beforeLoss, ProgressListener progress) {
    if (exists(header)) {
      ImageSession session = ImageSession.open(rados, header, ImageVersion.HEAD, false);
      try {
        for (Snapshot snapshot : session.view().header().snapshots()) {
          if (snapshot.kind() == Snapshot.Kind.TRASH) {
            new Lineage(rados).forgetFlattened(header, snapshot);
          }
        }
        requireRemovable(name, session, session.reload());
        beforeLoss.run();
        session.operate(view -> empty(name, session, progress));
      } finally {
        session.close();
      }
    }
    removeHeader(header);
  }

  static void checkName(String what, String name) {
    if (name.isEmpty()
        || name.length() > MAX_NAME_LENGTH
        || name.chars().anyMatch(c -> c == '/' || c == '@' || c == 0)) {
      throw new IllegalArgumentException(
          "the name of "
              + what
              + " has 1 to "
              + MAX_NAME_LENGTH
              + " characters, and neither / nor @");
    }
  }

  private void create(String name, long size, ImageOptions given, Consumer<HeaderObject> finish) {
    checkName("an image", name);
    Pool data = given.dataPool().map(rados::pool).orElse(pool);
    ImageOptions options =
        data.id() == pool.id()
            ? new ImageOptions(given.layout(), given.features(), Optional.empty())
            : given;
    Resizer.checkSize(size, options.layout(), options.features());
    validate(data.withNamespace(""));
    HeaderObject header = new HeaderObject(pool, newId());
    directory.add(name, header.image().id());
    try {
      if (options.features().contains(Feature.OBJECT_MAP)) {
        new ObjectMapObject(header, ImageVersion.HEAD).create(options.layout().objectCount(size));
      }
      header.create(size, options.layout(), options.features(), data.id());
      finish.accept(header);
    } catch (RadosException e) {
      undoCreation(name, header, e);
      throw e;
    }
  }

  private void undoCreation(String name, HeaderObject header, RadosException cause) {
    try {
      if (exists(header)) {
        new Lineage(rados).detach(header.read());
      }
      removeHeader(header);
      directory.remove(name, header.image().id());
    } catch (RadosException e) {
      cause.addSuppressed(e);
    }
  }

  /** Proves, once for each pool, that it takes self-managed snapshots and overwrites. */
  private static void validate(Pool data) {
    try {
      if (await(data.read(POOL_INFO).exceptionally(failure -> Bytes.EMPTY)).equals(VALIDATED)) {
        return;
      }
      await(data.write(POOL_INFO, 0, Bytes.of("validate")));
      await(data.snapshots().removeSelfManaged(await(data.snapshots().createSelfManaged())));
      await(data.write(POOL_INFO, 0, VALIDATED));
    } catch (RadosException.AccessDenied confinedToANamespace) {
      // Whoever made the namespace has validated the pool.
    } catch (RadosException e) {
      throw e.errno() == Errno.EINVAL || e.errno() == Errno.EOPNOTSUPP
          ? RadosException.of(
              Errno.EINVAL,
              "pool '"
                  + data.name()
                  + "' cannot hold images: it has pool snapshots, or allows no overwrites")
          : e;
    }
  }

  private void empty(String name, ImageSession session, ProgressListener progress) {
    new Snapshotter(session).purgeTrash();
    View view = session.reload();
    requireRemovable(name, session, view);
    Resizer.trim(view, 0, progress);
    if (view.header().head().hasParent()) {
      // Until its header is gone, the image must open even if its parent has been removed.
      view.object().setSize(0);
    }
    new Lineage(rados).detach(view.header());
  }

  private static void requireRemovable(String name, ImageSession session, View view) {
    List<Snapshot> snapshots = view.header().snapshots();
    if (snapshots.stream().anyMatch(snapshot -> snapshot.kind() != Snapshot.Kind.TRASH)) {
      throw RadosException.of(
          Errno.ENOTEMPTY, "image '" + name + "' has snapshots; 'snap purge' removes them");
    }
    if (snapshots.stream().anyMatch(snapshot -> snapshot.children() > 0)) {
      throw RadosException.of(
          Errno.ENOTEMPTY, "image '" + name + "' has clones; flatten or remove them first");
    }
    if (!view.object().watchers().stream().allMatch(watcher -> session.isSelf(watcher.id()))) {
      throw RadosException.of(
          Errno.EBUSY,
          "image '"
              + name
              + "' still has watchers; close it, or wait 30 seconds after a client's crash");
    }
  }

  private static void removeHeader(HeaderObject header) {
    new ObjectMapObject(header, ImageVersion.HEAD).remove();
    header.remove();
  }

  private boolean exists(HeaderObject header) {
    try {
      await(pool.stat(header.name()));
      return true;
    } catch (RadosException.NotFound e) {
      return false;
    }
  }

  private String newId() {
    String id =
        Long.toHexString(rados.clientId())
            + Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE);
    return id.substring(0, MAX_ID_LENGTH);
  }
}
