package io.lazuli.tools.rbd;

import io.lazuli.tools.client.Verb;
import java.util.List;

/** The table of verbs. */
final class RbdVerbs {
  static final List<Verb<RbdCommand>> ALL =
      List.of(
          verb("pool init", "POOL", "Tag a pool for images", ImageVerbs::initPool),
          verb("create", "IMAGE", "Make an empty image of --size", ImageVerbs::create),
          verb("ls|list", "[POOL[/NAMESPACE]]", "List images", Listings::images),
          verb("info", "IMAGE|SNAP", "Describe one", Descriptions::info),
          verb("status", "IMAGE", "Show who has it open", Descriptions::status),
          verb("du|disk-usage", "[IMAGE]", "Show the space that images take", DiskUsage::run),
          verb("resize", "IMAGE", "Change its size to --size", ImageVerbs::resize),
          verb("rename|mv", "IMAGE IMAGE", "Rename it", ImageVerbs::rename),
          verb("rm|remove", "IMAGE", "Remove it", ImageVerbs::remove),
          verb("import", "FILE IMAGE", "Make an image of a file, or of -", Copies::importFile),
          verb("export", "IMAGE|SNAP FILE", "Write one to a new file, or to -", Copies::export),
          verb("cp|copy", "IMAGE|SNAP IMAGE", "Copy its contents", Copies::copy),
          verb(
              "diff",
              "IMAGE|SNAP",
              "List what was written, or since --from-snap",
              Listings::differences),
          verb("trash move|trash mv", "IMAGE", "Put it aside, without its name", TrashVerbs::move),
          verb("trash list|trash ls", "[POOL[/NAMESPACE]]", "List the trash", TrashVerbs::list),
          verb("trash restore", "ID", "Bring one back", TrashVerbs::restore),
          verb("trash remove|trash rm", "ID", "Remove one for good", TrashVerbs::remove),
          verb(
              "trash purge",
              "[POOL[/NAMESPACE]]",
              "Remove all that have expired",
              TrashVerbs::purge),
          verb("snap create|snap add", "SNAP", "Take a snapshot", SnapVerbs::create),
          verb("snap ls|snap list", "IMAGE", "List snapshots", Listings::snapshots),
          verb("snap rm|snap remove", "SNAP", "Remove one", SnapVerbs::remove),
          verb("snap purge", "IMAGE", "Remove all that are not protected", SnapVerbs::purge),
          verb("snap rename", "SNAP SNAP", "Rename one", SnapVerbs::rename),
          verb("snap rollback|snap revert", "SNAP", "Return the image to one", SnapVerbs::rollback),
          verb("snap protect", "SNAP", "Keep one from removal", SnapVerbs::protect),
          verb("snap unprotect", "SNAP", "Allow its removal", SnapVerbs::unprotect),
          verb(
              "clone",
              "SNAP IMAGE",
              "Make an image that starts as a snapshot",
              ImageVerbs::cloneImage),
          verb("children", "IMAGE|SNAP", "List clones", Listings::children),
          verb("flatten", "IMAGE", "Make a clone independent", ImageVerbs::flatten),
          verb("lock ls|lock list", "IMAGE", "Show who holds the lock", Listings::locks),
          verb(
              "lock rm|lock remove",
              "IMAGE ID CLIENT",
              "Fence the holder, and break it",
              ImageVerbs::breakLock),
          verb("image-meta list|image-meta ls", "IMAGE", "List metadata", Listings::metadata),
          verb("image-meta get", "IMAGE KEY", "Print a value", ImageVerbs::getMetadata),
          verb("image-meta set", "IMAGE KEY VALUE", "Set one", ImageVerbs::setMetadata),
          verb(
              "image-meta remove|image-meta rm",
              "IMAGE KEY",
              "Remove one",
              ImageVerbs::removeMetadata),
          verb("bench", "IMAGE", "Measure it; --io-type write overwrites it", ImageBench::run));

  private RbdVerbs() {}

  private static Verb<RbdCommand> verb(
      String words, String arguments, String summary, Verb.Action<RbdCommand> action) {
    return new Verb<>(words, arguments, summary, action);
  }
}
