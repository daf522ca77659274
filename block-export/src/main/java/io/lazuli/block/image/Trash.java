package io.lazuli.block.image;

import io.lazuli.block.format.Directory;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.TrashList;
import io.lazuli.block.format.TrashList.Entry;
import io.lazuli.block.format.TrashList.Source;
import io.lazuli.block.format.TrashList.State;
import io.lazuli.rados.Pool;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.time.Instant;
import java.util.Optional;
import java.util.SortedMap;

/**
 * Images that have lost their names but not their data; their clones go on working. Every method
 * blocks, and one that was interrupted can be repeated.
 */
public final class Trash {
  private final Images images;
  private final Pool pool;
  private final Directory directory;
  private final TrashList list;

  Trash(Images images, Pool pool) {
    this.images = images;
    this.pool = pool;
    this.directory = new Directory(pool);
    this.list = new TrashList(pool);
  }

  /** By the images' ids. */
  public SortedMap<String, Entry> list() {
    return list.list();
  }

  /** The entry stands before the name goes, so that an image can always be found. */
  public void move(String name, Instant keptUntil) {
    String id = images.find(name).image().id();
    if (list.get(id).isEmpty()) {
      list.add(id, new Entry(Source.USER, name, Instant.now(), keptUntil, State.MOVING));
    }
    directory.remove(name, id);
    list.changeState(id, State.MOVING, State.NORMAL);
  }

  /** Gives an image a name again: this one, or else the one that it had. */
  public void restore(String id, Optional<String> newName) {
    Entry entry = settled(id);
    String name = newName.orElse(entry.name());
    Images.checkName("an image", name);
    begin(id, entry, State.RESTORING);
    if (directory.nameOf(id).isEmpty()) {
      dropLeftoverClaim(name, id);
      try {
        directory.add(name, id);
      } catch (RadosException.AlreadyExists e) {
        list.changeState(id, State.RESTORING, State.NORMAL);
        throw e;
      }
    }
    list.remove(id);
  }

  /**
   * Removes an image for good.
   *
   * @param force whether to do so before its time has expired
   * @throws RadosException as {@link Images#remove} does, or with EPERM if it is too early
   */
  public void remove(String id, boolean force, ProgressListener progress) {
    Entry entry = settled(id);
    if (!force && entry.keptUntil().isAfter(Instant.now())) {
      throw RadosException.of(
          Errno.EPERM,
          "image %s has not expired: it is kept until %s; to go on, add --force"
              .formatted(id, entry.keptUntil()));
    }
    HeaderObject header = new HeaderObject(pool, id);
    // Marked only once it is known to be removable, so that a refusal leaves it restorable.
    images.removeContents(entry.name(), header, () -> begin(id, entry, State.REMOVING), progress);
    list.remove(id);
  }

  /** An image's entry, after finishing a move that was interrupted at its last step. */
  private Entry settled(String id) {
    Entry entry =
        list.get(id)
            .orElseThrow(
                () -> RadosException.of(Errno.ENOENT, "the trash has no image with the id " + id));
    if (entry.source() == Source.MIRRORING || entry.source() == Source.MIGRATION) {
      throw RadosException.of(Errno.EINVAL, "image " + id + " belongs to a mirror or a migration");
    }
    if (entry.state() == State.MOVING && directory.nameOf(id).isEmpty()) {
      dropLeftoverClaim(entry.name(), id);
      list.changeState(id, State.MOVING, State.NORMAL);
      return settled(id);
    }
    return entry;
  }

  /** An interrupted move or restore can leave a name claimed for an image that is not listed. */
  private void dropLeftoverClaim(String name, String id) {
    if (directory.idOf(name).equals(Optional.of(id))) {
      directory.unclaim(name);
    }
  }

  private void begin(String id, Entry entry, State step) {
    boolean isHalfRemoved = entry.source() == Source.REMOVING && step != State.REMOVING;
    if (isHalfRemoved || (entry.state() != State.NORMAL && entry.state() != step)) {
      throw RadosException.of(
          Errno.EBUSY,
          "image %s is marked %s; repeat the command that was interrupted"
              .formatted(id, isHalfRemoved ? State.REMOVING : entry.state()));
    }
    list.changeState(id, State.NORMAL, step);
  }
}
