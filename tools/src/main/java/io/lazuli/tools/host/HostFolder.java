package io.lazuli.tools.host;

import io.lazuli.protocol.entity.EntityName;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.UserPrincipal;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The layout of a host's folder. Its sub-folders, not a list, say which daemons it has. */
public record HostFolder(Path root) {
  private static final Pattern MONITOR = Pattern.compile("mon\\.[\\w-]+");
  private static final Pattern OSD = Pattern.compile("osd\\.[0-9]{1,9}");
  private static final String LOCK = "lock";
  private static final String UNFINISHED_OSD = "new-osd-";

  /** ceph.conf holds this path, and gives these characters a meaning that no quoting removes. */
  private static final Pattern UNWRITABLE = Pattern.compile("[\\p{Cc}#$,;\"\\\\]");

  /** The folder at a path that a user gave, which need not exist. */
  public static HostFolder at(Path given) throws IOException {
    Path root = resolveLinks(given.toAbsolutePath());
    if (UNWRITABLE.matcher(root.toString()).find()) {
      throw new IOException(
          root + ": a cluster's path cannot hold a control character or any of # $ , ; \" \\");
    }
    return new HostFolder(root);
  }

  private static Path resolveLinks(Path path) throws IOException {
    Path parent = path.getParent();
    return Files.exists(path) || parent == null
        ? path.toRealPath()
        : resolveLinks(parent).resolve(path.getFileName()).normalize();
  }

  /** Refuses a folder that this user may neither change nor make. */
  public void requireWritable() throws IOException {
    Path existing = root;
    while (!Files.exists(existing)) {
      existing = Objects.requireNonNull(existing.getParent());
    }
    if (!Files.isWritable(existing)) {
      throw new IOException(
          "no permission to write to %s; run this as %s, or name another folder"
              .formatted(existing, Files.getOwner(existing).getName()));
    }
  }

  /** Daemons that root started in a user's folder would leave files that the user's cannot open. */
  public void requireOwner() throws IOException {
    UserPrincipal owner = Files.getOwner(record());
    if (!owner.equals(Files.getOwner(Path.of("/proc/self/")))) {
      throw new IOException(
          "%s belongs to the user %2$s; run this with sudo -u %2$s"
              .formatted(root, owner.getName()));
    }
  }

  /** Written last when a folder is set up: without it, nothing here has ever run. */
  public Path record() {
    return root.resolve("host.properties");
  }

  public Path conf() {
    return root.resolve("ceph.conf");
  }

  public Path keyring() {
    return root.resolve("keyring");
  }

  public Path s3Environment() {
    return root.resolve("s3.env");
  }

  public Path runFolder() {
    return root.resolve("run");
  }

  public Path logFolder() {
    return root.resolve("log");
  }

  public Path dataOf(EntityName daemon) {
    return root.resolve(daemon.toString());
  }

  public boolean isSetUp() {
    return Files.exists(record());
  }

  public List<EntityName> monitors() throws IOException {
    return children().filter(MONITOR.asMatchPredicate()).sorted().map(EntityName::parse).toList();
  }

  public List<EntityName> osds() throws IOException {
    return children()
        .filter(OSD.asMatchPredicate())
        .map(EntityName::parse)
        .sorted(Comparator.comparingInt(osd -> Integer.parseInt(osd.id())))
        .toList();
  }

  /** Where an OSD is prepared before it has an id. */
  Path unfinishedOsd(String tag) {
    return root.resolve(UNFINISHED_OSD + tag);
  }

  /** The tags of the OSDs that are prepared but not yet formatted, in order. */
  List<String> unfinishedOsds() throws IOException {
    return children()
        .filter(name -> name.startsWith(UNFINISHED_OSD))
        .map(name -> name.substring(UNFINISHED_OSD.length()))
        .sorted()
        .toList();
  }

  /** Keeps other commands from changing this folder until the result is closed. */
  public Closeable lock() throws IOException {
    Files.createDirectories(runFolder());
    FileChannel file =
        FileChannel.open(
            runFolder().resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (file.tryLock() == null) {
      file.close();
      throw new IOException(root + " is in use by another lazuli command; wait for it to end");
    }
    return file;
  }

  /** Whether there is nothing here, apart from what {@link #lock} leaves. */
  boolean holdsOnlyItsLock() throws IOException {
    List<String> names = children().toList();
    if (!names.equals(List.of("run"))) {
      return names.isEmpty();
    }
    return Files.isDirectory(runFolder(), LinkOption.NOFOLLOW_LINKS)
        && new HostFolder(runFolder()).children().allMatch(LOCK::equals);
  }

  /** Renames within this folder, so that a power cut cannot undo it. */
  void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    sync(root);
  }

  static void sync(Path fileOrFolder) throws IOException {
    try (FileChannel channel = FileChannel.open(fileOrFolder)) {
      channel.force(true);
    }
  }

  /** Deletes a tree, and follows no link. */
  static void delete(Path tree) throws IOException {
    try (Stream<Path> paths = Files.walk(tree)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  Stream<String> children() throws IOException {
    if (!Files.exists(root)) {
      return Stream.empty();
    }
    try (Stream<Path> entries = Files.list(root)) {
      return entries.map(entry -> String.valueOf(entry.getFileName())).toList().stream();
    }
  }
}
