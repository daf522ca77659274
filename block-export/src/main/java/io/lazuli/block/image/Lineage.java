package io.lazuli.block.image;

import io.lazuli.block.format.Directory;
import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageRef;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.Parent;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The ties between snapshots and their clones. A clone of format 1 is listed in its own pool, and
 * relies on the snapshot's protection; one of format 2 is listed in its parent's header.
 */
record Lineage(Rados rados) {
  /** Takes the older format where it can, since every client knows it. */
  void attach(HeaderObject child, ImageRef image, Snapshot snapshot) {
    Parent parent = new Parent(image, snapshot.id());
    HeaderObject parentHeader = HeaderObject.of(rados, image);
    boolean firstFormat =
        snapshot.protection() == Snapshot.Protection.PROTECTED
            && image.namespace().equals(child.image().namespace());
    child.attachParent(parent, snapshot.version().size(), firstFormat ? 1 : 2);
    if (!firstFormat) {
      parentHeader.attachChild(snapshot.id(), child.image());
      return;
    }
    new Directory(child.pool()).addChild(parent, child.image().id());
    if (parentHeader
        .read()
        .snapshot(snapshot.id())
        .filter(now -> now.protection() == Snapshot.Protection.PROTECTED)
        .isEmpty()) {
      throw RadosException.of(
          Errno.EINVAL, "snapshot '" + snapshot.name() + "' lost its protection meanwhile");
    }
  }

  /** Tells the parent that this clone needs it no more. It may have been told already. */
  void detach(ImageHeader child) {
    if (child.parent().isEmpty()) {
      return;
    }
    Parent parent = child.parent().get();
    try {
      if (child.cloneFormat() == 1) {
        new Directory(HeaderObject.of(rados, child.image()).pool())
            .removeChild(parent, child.image().id());
        return;
      }
      HeaderObject parentHeader = HeaderObject.of(rados, parent.image());
      parentHeader.detachChild(parent.snapshot(), child.image());
      if (parentHeader
          .read()
          .snapshot(parent.snapshot())
          .filter(Lineage::isAbandoned)
          .isPresent()) {
        ImageSession session = ImageSession.open(rados, parentHeader, ImageVersion.HEAD, false);
        try {
          session.operate(view -> new Snapshotter(session).purgeTrash());
        } finally {
          session.close();
        }
      }
    } catch (RadosException.NotFound alreadyDetached) {
      // An earlier attempt came this far.
    }
  }

  /** The clone stops reading its parent before the parent hears that it may go. */
  void flatten(View view, ProgressListener progress) {
    ImageHeader header = view.header();
    if (!header.head().hasParent()) {
      throw RadosException.of(Errno.EINVAL, "the image has no parent");
    }
    Layout layout = header.layout();
    ObjectWalk.over(
        layout, 0, layout.objectCount(header.head().overlap()), progress, view.writer()::flatten);
    view.object().detachParent();
    if (header.has(Feature.DEEP_FLATTEN)
        || header.snapshots().stream().noneMatch(snapshot -> snapshot.version().hasParent())) {
      detach(header);
    }
  }

  /**
   * Strikes off the clones that stopped reading a snapshot but died before they could say so. A
   * clone names its parent before it is listed, so this never meets one that is being made.
   */
  void forgetFlattened(HeaderObject header, Snapshot snapshot) {
    Parent parent = new Parent(header.image(), snapshot.id());
    for (ImageRef child : header.children(snapshot)) {
      if (hasLeft(child, parent)) {
        unlessDone(() -> header.detachChild(snapshot.id(), child));
      }
    }
    if (snapshot.isProtected()) {
      for (ImageRef child : firstFormatChildren(header.image(), snapshot)) {
        if (hasLeft(child, parent)) {
          Directory directory = new Directory(HeaderObject.of(rados, child).pool());
          unlessDone(() -> directory.removeChild(parent, child.id()));
        }
      }
    }
  }

  /**
   * A clone whose header cannot be read may still need its parent. So may an open one: a deep copy
   * by the stock client lets go of its parent for a moment.
   */
  private boolean hasLeft(ImageRef child, Parent parent) {
    try {
      HeaderObject header = HeaderObject.of(rados, child);
      BooleanSupplier namesParent = () -> header.read().parent().equals(Optional.of(parent));
      return !namesParent.getAsBoolean()
          && header.watchers().isEmpty()
          && !namesParent.getAsBoolean();
    } catch (RadosException unreadable) {
      return false;
    }
  }

  private static void unlessDone(Runnable removal) {
    try {
      removal.run();
    } catch (RadosException.NotFound done) {
      // The clone was only slow, and has told its parent meanwhile.
    }
  }

  List<ImageRef> children(HeaderObject header, Snapshot snapshot) {
    List<ImageRef> children = new ArrayList<>(header.children(snapshot));
    if (snapshot.isProtected()) {
      children.addAll(firstFormatChildren(header.image(), snapshot));
    }
    return children;
  }

  List<ImageRef> firstFormatChildren(ImageRef image, Snapshot snapshot) {
    List<ImageRef> children = new ArrayList<>();
    for (long id : Rados.await(rados.cluster().pools()).keySet()) {
      Pool pool = rados.pool(id).withNamespace(image.namespace());
      for (String child : new Directory(pool).children(new Parent(image, snapshot.id()))) {
        children.add(new ImageRef(id, image.namespace(), child));
      }
    }
    return children;
  }

  /** Whether its user has removed it, and no clone needs it any more. */
  static boolean isAbandoned(Snapshot snapshot) {
    return snapshot.kind() == Snapshot.Kind.TRASH && snapshot.children() == 0;
  }
}
