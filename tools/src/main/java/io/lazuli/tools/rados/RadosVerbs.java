package io.lazuli.tools.rados;

import io.lazuli.tools.client.Verb;
import java.util.List;

/** The table of verbs. */
final class RadosVerbs {
  static final List<Verb<RadosCommand>> ALL =
      List.of(
          verb("lspools", "", "List the pools", PoolVerbs::listPools),
          verb("df", "", "Show usage by pool and in total", PoolVerbs::usage),
          verb("ls", "[FILE]", "List the objects", PoolVerbs::list),
          verb("cppool", "POOL TARGET", "Copy all objects to another pool", PoolVerbs::copy),
          verb("purge", "POOL", "Remove all objects of a pool", PoolVerbs::purge),
          verb("export", "[FILE]", "Write all objects to a file", ArchiveVerbs::exportPool),
          verb("import", "FILE", "Store the objects of such a file", ArchiveVerbs::importPool),
          verb("list-inconsistent-pg", "POOL", "List damaged PGs", ScrubVerbs::listPgs),
          verb("list-inconsistent-obj", "PG", "List damaged objects", ScrubVerbs::listObjects),
          verb(
              "list-inconsistent-snapset", "PG", "List stray clones", ScrubVerbs::listSnapshotSets),
          verb("put", "OBJECT FILE", "Store a file; - is standard input", Transfers::put),
          verb("get", "OBJECT FILE", "Fetch an object; - is standard output", Transfers::get),
          verb("append", "OBJECT FILE", "Add a file to an object", Transfers::append),
          verb("create", "OBJECT", "Create an empty object", ObjectVerbs::create),
          verb("truncate", "OBJECT SIZE", "Cut or extend an object", ObjectVerbs::truncate),
          verb("rm", "OBJECT...", "Remove objects", ObjectVerbs::remove),
          verb("cp", "OBJECT [TARGET]", "Copy an object", ObjectVerbs::copy),
          verb("stat", "OBJECT", "Show size and time of change", ObjectVerbs::stat),
          verb("stat2", "OBJECT", "The same, to the microsecond", ObjectVerbs::statExactly),
          verb("touch", "OBJECT [SECONDS]", "Set the time of change", ObjectVerbs::touch),
          verb("mapext", "OBJECT", "List the ranges that hold data", ObjectVerbs::mapExtents),
          verb("set-alloc-hint", "OBJECT SIZE WRITE-SIZE", "Hint at its use", ObjectVerbs::hint),
          verb("listxattr", "OBJECT", "List extended attributes", MetadataVerbs::listXattrs),
          verb("getxattr", "OBJECT NAME", "Print one", MetadataVerbs::getXattr),
          verb("setxattr", "OBJECT NAME [VALUE]", "Set one", MetadataVerbs::setXattr),
          verb("rmxattr", "OBJECT NAME", "Remove one", MetadataVerbs::removeXattr),
          verb("listomapkeys", "OBJECT", "List omap keys", MetadataVerbs::listKeys),
          verb("listomapvals", "OBJECT", "List them with values", MetadataVerbs::listValues),
          verb("getomapval", "OBJECT [KEY] [FILE]", "Print a value", MetadataVerbs::getValue),
          verb("setomapval", "OBJECT [KEY] [VALUE]", "Set a value", MetadataVerbs::setValue),
          verb("rmomapkey", "OBJECT [KEY]", "Remove a key", MetadataVerbs::removeKey),
          verb("clearomap", "OBJECT...", "Remove all keys", MetadataVerbs::clear),
          verb("getomapheader", "OBJECT [FILE]", "Print the header", MetadataVerbs::getHeader),
          verb("setomapheader", "OBJECT [VALUE]", "Set the header", MetadataVerbs::setHeader),
          verb("lssnap", "", "List the pool's snapshots", SnapshotVerbs::list),
          verb("mksnap", "NAME", "Take one", SnapshotVerbs::create),
          verb("rmsnap", "NAME", "Remove one", SnapshotVerbs::remove),
          verb("rollback", "OBJECT NAME", "Restore an object from one", SnapshotVerbs::rollback),
          verb("listsnaps", "OBJECT", "List an object's clones", SnapshotVerbs::listClones),
          verb("watch", "OBJECT", "Print notifications until Enter", SharingVerbs::watch),
          verb("notify", "OBJECT MESSAGE", "Notify the watchers", SharingVerbs::notifyWatchers),
          verb("listwatchers", "OBJECT", "List the watchers", SharingVerbs::listWatchers),
          verb("lock list", "OBJECT", "List advisory locks", SharingVerbs::listLocks),
          verb("lock get", "OBJECT LOCK", "Take one", SharingVerbs::lock),
          verb("lock break", "OBJECT LOCK CLIENT", "Break one", SharingVerbs::breakLock),
          verb("lock info", "OBJECT LOCK", "Show its holders", SharingVerbs::lockInfo),
          verb("bench", "SECONDS write|seq|rand", "Measure rate and latency", Bench::run),
          verb("load-gen", "", "Make a steady random load", PoolVerbs::generateLoad),
          verb("cleanup", "", "Remove a benchmark's objects", Bench::cleanUp));

  private RadosVerbs() {}

  private static Verb<RadosCommand> verb(
      String words, String arguments, String summary, Verb.Action<RadosCommand> action) {
    return new Verb<>(words, arguments, summary, action);
  }
}
