package io.lazuli.bluefs.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.bluefs.catalog.Catalog;
import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.EditCodec;
import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.bluefs.journal.Journal;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.bluefs.volume.ZonedVolume;
import io.lazuli.device.Extent;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;

/**
 * Directories and files by name. Paths have the form {@code a/b}; the root is empty. A change of
 * names is atomic, and durable after the next sync. Any thread may call it.
 */
public final class FileTree implements Closeable {
  private final Journal journal;
  private final Catalog catalog;
  private final Contents contents;
  private final StartGate gate;
  private final LogWriter.Turn logTurn = new LogWriter.Turn();
  private final Relocator relocator;
  private final Housekeeper housekeeper;

  /** Serves the catalog of a replayed or new journal, caching {@code cacheBytes} of new tables. */
  public FileTree(Journal journal, Volumes volumes, long cacheBytes) {
    this.journal = journal;
    this.catalog = journal.catalog();
    this.contents = new Contents(journal, volumes, cacheBytes);
    this.gate = new StartGate(volumes);
    this.relocator = new Relocator(contents);
    this.housekeeper = new Housekeeper(contents, relocator);
  }

  /** At mount, finds where each log ends and takes the rest of its lease away. */
  public void recoverLogs() throws IOException {
    for (FileNode file : catalog.files().values()) {
      if (file.kind == FileKind.LOG && contents.pin(file)) {
        try (LogReader reader = new LogReader(contents, file)) {
          journal.apply(new Edit.Trim(file.id, reader.findEnd(), true));
        }
      }
    }
  }

  /** Moves what was written since the mount to the devices, and commits it in a new journal. */
  public void start(DeviceLabel label) throws IOException {
    gate.open(
        () -> {
          logTurn.endLease();
          contents.volumes.stopHolding();
          for (FileNode file : catalog.files().values()) {
            relocator.move(file, VolumeId.MEMORY, new Extent(0, Long.MAX_VALUE));
          }
          journal.start(label);
        });
    if (!contents.hasDeletedFilesInUse()) {
      contents.volumes.dropMemory();
    }
    housekeeper.start();
  }

  public boolean isDirectory(String path) {
    return catalog.isDirectory(path);
  }

  public boolean isFile(String path) {
    return catalog.file(path) != null;
  }

  /** The size of a file. What its writer has not yet synced may be missing from it. */
  public long size(String path) throws NoSuchFileException {
    return existing(path).size.get();
  }

  public List<String> list(String directory) throws NoSuchFileException {
    if (!catalog.isDirectory(directory)) {
      throw new NoSuchFileException(directory);
    }
    return catalog.children(directory);
  }

  public void makeDirectory(String path) throws IOException {
    synchronized (catalog) {
      requireUsableName(path);
      if (catalog.file(path) != null) {
        throw new FileAlreadyExistsException(path);
      }
      journal.apply(new Edit.MakeDirectory(path));
    }
  }

  public void removeDirectory(String path) throws IOException {
    synchronized (catalog) {
      if (!list(path).isEmpty()) {
        throw new DirectoryNotEmptyException(path);
      }
      journal.apply(new Edit.RemoveDirectory(path));
    }
  }

  /** Creates an empty file, in place of any that has the name. */
  public WritableFile create(String path) throws IOException {
    FileNode file;
    synchronized (catalog) {
      requireUsableName(path);
      replacing(path, new Edit.Create(path, Journal.newId(), FileKind.of(path)));
      file = existing(path);
      contents.pin(file);
    }
    return file.kind == FileKind.LOG
        ? new LogWriter(contents, gate, logTurn, file)
        : new ChunkWriter(contents, gate, file);
  }

  public ReadableFile open(String path) throws IOException {
    FileNode file;
    synchronized (catalog) {
      file = existing(path);
      contents.pin(file);
    }
    return file.kind == FileKind.LOG
        ? new LogReader(contents, file)
        : new PlainReader(contents, file);
  }

  /** Renames a file, in place of any that has the new name. */
  public void rename(String from, String to) throws IOException {
    synchronized (catalog) {
      existing(from);
      requireUsableName(to);
      replacing(to, new Edit.Rename(from, to));
    }
  }

  /** Deletes a file durably, so that its space comes back without waiting for a sync. */
  public void delete(String path) throws IOException {
    synchronized (catalog) {
      existing(path);
      replacing(path, new Edit.Delete(path));
    }
    journal.commit();
  }

  /** Makes all changes of names durable. */
  public void sync() throws IOException {
    journal.commit();
  }

  /** What has been read since the mount in pieces too small to be a compaction's. */
  public long lookupBytes() {
    return contents.lookupBytes.sum();
  }

  /** What has been written to logs since the mount, padding included. */
  public long writtenLogBytes() {
    return logTurn.writtenBytes.get();
  }

  /** The space that the log being written has filled. */
  public long newestLogBytes() {
    return logTurn.newestBytes;
  }

  /** The space that all other logs fill. */
  public long olderLogBytes() {
    long all =
        catalog.files().values().stream()
            .filter(file -> file.kind == FileKind.LOG)
            .mapToLong(file -> file.layout().length())
            .sum();
    long spanned =
        contents.volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned
            ? zoned.bytesSpannedByLogs()
            : 0;
    return Math.max(spanned - newestLogBytes(), Math.max(0, all - logTurn.leasedBytes()));
  }

  /** How much has been moved between devices or out of zones since the mount. */
  public long movedBytes() {
    return relocator.movedBytes();
  }

  private void replacing(String path, Edit edit) {
    FileNode replaced = catalog.file(path);
    journal.apply(edit);
    if (replaced != null) {
      contents.freeIfUnused(replaced);
    }
  }

  private FileNode existing(String path) throws NoSuchFileException {
    FileNode file = catalog.file(path);
    if (file == null) {
      throw new NoSuchFileException(path);
    }
    return file;
  }

  private void requireUsableName(String path) throws FileSystemException {
    if (catalog.isDirectory(path)) {
      throw new FileAlreadyExistsException(path);
    } else if (path.getBytes(UTF_8).length > EditCodec.MAX_PATH_BYTES) {
      throw new FileSystemException(
          path, null, "longer than " + EditCodec.MAX_PATH_BYTES + " bytes");
    } else if (!catalog.isDirectory(Catalog.parentOf(path))) {
      throw new NoSuchFileException(Catalog.parentOf(path));
    }
  }

  @Override
  public void close() throws IOException {
    housekeeper.close();
    contents.recent.clear();
  }
}
