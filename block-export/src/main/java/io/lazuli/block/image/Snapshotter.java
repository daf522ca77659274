package io.lazuli.block.image;

import static io.lazuli.rados.Rados.await;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageRef;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.ObjectMapObject;
import io.lazuli.block.format.ObjectState;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.format.Snapshot;
import io.lazuli.block.format.Snapshot.Protection;
import io.lazuli.rados.Snapshots;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The operations on an image's snapshots. Each needs a writable view, and no I/O in flight. */
record Snapshotter(ImageSession session) {
  static Snapshot named(ImageHeader header, String name) {
    return header
        .snapshot(name)
        .orElseThrow(
            () -> RadosException.of(Errno.ENOENT, "snapshot '" + name + "' does not exist"));
  }

  /** Its object map is stored before the header names it, so a crash leaves no snapshot without. */
  void create(View view, String name) {
    ImageHeader header = view.header();
    requireUnused(header, name);
    long id = await(poolSnapshots(header).createSelfManaged());
    ObjectMapObject map = new ObjectMapObject(view.object(), id);
    ObjectStates states = mapOf(view, header.head());
    if (states != null) {
      map.save(states);
    }
    try {
      view.object().addSnapshot(name, id);
    } catch (RadosException e) {
      if (e.errno() != Errno.ETIMEDOUT) {
        map.remove();
        await(poolSnapshots(header).removeSelfManaged(id));
      }
      throw e;
    }
    if (states != null && header.has(Feature.FAST_DIFF)) {
      new ObjectMapObject(view.object(), ImageVersion.HEAD).markClean();
    }
  }

  void rename(View view, String name, String newName) {
    requireUnused(view.header(), newName);
    view.object().renameSnapshot(named(view.header(), name).id(), newName);
  }

  /** Hidden first: from then on the number of its clones can only fall. */
  void remove(View view, Snapshot snapshot) {
    if (snapshot.isProtected()) {
      throw RadosException.of(
          Errno.EBUSY, "snapshot '" + snapshot.name() + "' is protected from removal");
    }
    view.object().trashSnapshot(snapshot.id());
    purgeTrash();
  }

  /** Removes the hidden snapshots that have no clones, those that a crash left behind too. */
  void purgeTrash() {
    for (Snapshot snapshot : session.reload().header().snapshots()) {
      if (Lineage.isAbandoned(snapshot)) {
        destroy(session.reload(), snapshot);
      }
    }
  }

  void protect(View view, String name) {
    Snapshot snapshot = named(view.header(), name);
    if (!view.header().has(Feature.LAYERING)) {
      throw RadosException.of(
          Errno.ENOSYS, "only the snapshots of an image with layering can be protected");
    }
    if (snapshot.protection() == Protection.PROTECTED) {
      throw RadosException.of(Errno.EBUSY, "snapshot '" + name + "' is protected already");
    }
    view.object().setProtection(snapshot.id(), Protection.PROTECTED);
  }

  /** The state in between makes a clone that is being made meanwhile give up. */
  void unprotect(View view, String name) {
    Snapshot snapshot = named(view.header(), name);
    if (!snapshot.isProtected()) {
      throw RadosException.of(Errno.EINVAL, "snapshot '" + name + "' is not protected");
    }
    Lineage lineage = new Lineage(session.rados());
    lineage.forgetFlattened(view.object(), snapshot);
    view.object().setProtection(snapshot.id(), Protection.UNPROTECTING);
    Protection outcome = Protection.PROTECTED;
    try {
      List<ImageRef> clones = lineage.firstFormatChildren(view.header().image(), snapshot);
      if (!clones.isEmpty()) {
        throw RadosException.of(
            Errno.EBUSY,
            "snapshot '"
                + name
                + "' has "
                + clones.size()
                + " clones; flatten or remove them first");
      }
      outcome = Protection.UNPROTECTED;
    } finally {
      view.object().setProtection(snapshot.id(), outcome);
    }
  }

  /** While it runs, the object map calls dirty whatever exists in either version. */
  void rollback(View before, String name, ProgressListener progress) {
    ImageVersion target = named(before.header(), name).version();
    Resizer.resize(before, target.size(), ProgressListener.NONE);
    View view = session.reload();
    Layout layout = view.header().layout();
    long count = layout.objectCount(target.size());
    ObjectStates now = mapOf(view, view.header().head());
    ObjectStates then = mapOf(view, target);
    if (now == null || then == null) {
      if (now != null) {
        view.object().invalidateObjectMap(ImageVersion.HEAD);
      }
      ObjectWalk.over(
          layout, 0, count, progress, object -> view.writer().rollback(object, target.snapshot()));
      return;
    }
    LongPredicate existed = object -> then.get(object) != ObjectState.ABSENT;
    LongPredicate affected = existed.or(object -> now.get(object) != ObjectState.ABSENT);
    saveAsDirty(view, now, count, affected);
    ObjectWalk.over(
        layout,
        0,
        count,
        progress,
        object ->
            affected.test(object)
                ? view.writer().rollback(object, target.snapshot())
                : CompletableFuture.completedFuture(true));
    saveAsDirty(view, now, count, existed);
  }

  private static void saveAsDirty(
      View view, ObjectStates states, long count, LongPredicate exists) {
    for (long object = 0; object < count; object++) {
      states.set(object, exists.test(object) ? ObjectState.DIRTY : ObjectState.ABSENT);
    }
    new ObjectMapObject(view.object(), ImageVersion.HEAD).save(states);
  }

  private void destroy(View view, Snapshot snapshot) {
    ImageHeader header = view.header();
    List<ImageVersion> versions = header.versions();
    ImageVersion next =
        versions.get(
            header.snapshots().stream().map(Snapshot::id).toList().indexOf(snapshot.id()) + 1);
    if (header.has(Feature.FAST_DIFF) && header.isMapped(next)) {
      ObjectStates states = mapOf(view, snapshot.version());
      if (states == null) {
        view.object().invalidateObjectMap(next.snapshot());
      } else {
        new ObjectMapObject(view.object(), next.snapshot()).absorb(states);
      }
    }
    await(poolSnapshots(header).removeSelfManaged(snapshot.id()));
    view.object().removeSnapshot(snapshot.id());
    new ObjectMapObject(view.object(), snapshot.id()).remove();
    if (snapshot.version().hasParent()
        && versions.stream().filter(ImageVersion::hasParent).count() == 1) {
      new Lineage(session.rados()).detach(header);
    }
  }

  private static @Nullable ObjectStates mapOf(View view, ImageVersion version) {
    return view.header().isMapped(version)
        ? View.load(view.object(), view.header(), version)
        : null;
  }

  private Snapshots poolSnapshots(ImageHeader header) {
    return session.rados().pool(header.dataPool()).snapshots();
  }

  private static void requireUnused(ImageHeader header, String name) {
    if (header.snapshot(name).isPresent()) {
      throw RadosException.of(Errno.EEXIST, "snapshot '" + name + "' exists already");
    }
  }
}
