package io.lazuli.bluefs.catalog;

import io.lazuli.device.DamageException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The directories and files. Hold its monitor to make several calls as one. */
public final class Catalog {
  /** How much of a file may live in the journal. */
  public static final int MAX_INLINE_BYTES = 96 << 10;

  private final NavigableSet<String> directories = new TreeSet<>();
  private final NavigableMap<String, FileNode> byPath = new TreeMap<>();
  private final Map<Long, FileNode> byId = new HashMap<>();

  public synchronized @Nullable FileNode file(String path) {
    return byPath.get(path);
  }

  public synchronized boolean contains(FileNode file) {
    return byId.containsKey(file.id);
  }

  /** The root is the empty path. */
  public synchronized boolean isDirectory(String path) {
    return path.isEmpty() || directories.contains(path);
  }

  public synchronized SortedMap<String, FileNode> files() {
    return new TreeMap<>(byPath);
  }

  /** The names of what is directly in a directory. */
  public synchronized List<String> children(String directory) {
    return Stream.concat(directories.stream(), byPath.keySet().stream())
        .filter(path -> parentOf(path).equals(directory))
        .map(path -> path.substring(path.lastIndexOf('/') + 1))
        .toList();
  }

  public static String parentOf(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  /** Applies an edit that was read from a device, and so may be nonsense. */
  public void replay(Edit edit) throws DamageException {
    try {
      apply(edit);
    } catch (IllegalArgumentException | IndexOutOfBoundsException | ArithmeticException e) {
      throw new DamageException(
          "the BlueFS journal holds an impossible "
              + edit.getClass().getSimpleName()
              + ": "
              + e.getMessage(),
          e);
    }
  }

  public synchronized void apply(Edit edit) {
    if (edit instanceof Edit.MakeDirectory make) {
      directories.add(make.path());
    } else if (edit instanceof Edit.RemoveDirectory remove) {
      directories.remove(remove.path());
    } else if (edit instanceof Edit.Create create) {
      if (byId.containsKey(create.id())) {
        throw new IllegalArgumentException("file " + create.id() + " exists");
      }
      link(create.path(), new FileNode(create.id(), create.kind()));
    } else if (edit instanceof Edit.Rename rename) {
      link(rename.to(), unlink(rename.from()));
    } else if (edit instanceof Edit.Delete delete) {
      unlink(delete.path());
    } else if (edit instanceof Edit.AppendInline append) {
      appendInline(node(append.id()), append.bytes());
    } else if (edit instanceof Edit.Append append) {
      FileNode file = node(append.id());
      file.lifetime = append.lifetime();
      file.complete = false;
      setLayout(
          file, file.layout.splice(file.layout.length(), file.layout.length(), append.pieces()));
    } else if (edit instanceof Edit.Trim trim) {
      FileNode file = node(trim.id());
      setLayout(file, file.layout.splice(trim.length(), file.layout.length(), List.of()));
      file.complete = trim.complete();
    } else if (edit instanceof Edit.Move move) {
      FileNode file = node(move.id());
      long end = Math.addExact(move.offset(), new Layout(move.pieces()).length());
      setLayout(file, file.layout.splice(move.offset(), end, move.pieces()));
    }
  }

  /** Returns the fewest edits that turn an empty catalog into this one. */
  public synchronized List<Edit> snapshot() {
    List<Edit> edits = new ArrayList<>();
    directories.forEach(path -> edits.add(new Edit.MakeDirectory(path)));
    byPath.forEach(
        (path, file) -> {
          edits.add(new Edit.Create(path, file.id, file.kind));
          if (file.inline.length > 0) {
            edits.add(new Edit.AppendInline(file.id, file.inline()));
          }
          edits.add(new Edit.Append(file.id, file.lifetime, file.layout.pieces()));
          if (file.complete) {
            edits.add(new Edit.Trim(file.id, file.layout.length(), true));
          }
        });
    return edits;
  }

  private static void appendInline(FileNode file, ByteBuffer bytes) {
    int length = file.inline.length + bytes.remaining();
    if (file.kind != FileKind.SMALL || file.layout.length() > 0 || length > MAX_INLINE_BYTES) {
      throw new IllegalArgumentException("file " + file.id + " has no room in the journal");
    }
    file.inline = ByteBuffer.allocate(length).put(file.inline).put(bytes.duplicate()).array();
    file.size.set(length);
  }

  private static void setLayout(FileNode file, Layout layout) {
    file.layout = layout;
    if (file.kind != FileKind.LOG) {
      file.size.set(file.inline.length + layout.length());
    }
  }

  private void link(String path, FileNode file) {
    FileNode replaced = byPath.put(path, file);
    if (replaced != null) {
      byId.remove(replaced.id);
    }
    byId.put(file.id, file);
  }

  private FileNode unlink(String path) {
    FileNode file = byPath.remove(path);
    if (file == null) {
      throw new IllegalArgumentException("there is no " + path);
    }
    byId.remove(file.id);
    return file;
  }

  private FileNode node(long id) {
    FileNode file = byId.get(id);
    if (file == null) {
      throw new IllegalArgumentException("there is no file " + id);
    }
    return file;
  }
}
