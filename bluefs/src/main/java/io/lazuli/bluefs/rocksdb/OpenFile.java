package io.lazuli.bluefs.rocksdb;

import io.lazuli.bluefs.file.FileTree;
import io.lazuli.bluefs.file.ReadableFile;
import io.lazuli.bluefs.file.WritableFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a descriptor stands for: a directory, or a file being read or written. */
final class OpenFile implements Closeable {
  private final FileTree tree;
  private final @Nullable ReadableFile reader;
  private final @Nullable WritableFile writer;
  private final Deque<String> entries;
  private long position;

  private OpenFile(
      FileTree tree,
      @Nullable ReadableFile reader,
      @Nullable WritableFile writer,
      List<String> entries) {
    this.tree = tree;
    this.reader = reader;
    this.writer = writer;
    this.entries = new ArrayDeque<>(entries);
  }

  static OpenFile directory(FileTree tree, String path) throws IOException {
    return new OpenFile(tree, null, null, tree.list(path));
  }

  static OpenFile existing(FileTree tree, String path) throws IOException {
    return new OpenFile(tree, tree.open(path), null, List.of());
  }

  static OpenFile created(FileTree tree, String path) throws IOException {
    return new OpenFile(tree, null, tree.create(path), List.of());
  }

  boolean isDirectory() {
    return reader == null && writer == null;
  }

  long size() {
    if (reader != null) {
      return reader.size();
    }
    return writer == null ? 0 : writer.size();
  }

  ReadableFile reader() {
    if (reader == null) {
      throw new UnsupportedOperationException(
          "only a file that was opened for reading can be read");
    }
    return reader;
  }

  WritableFile writer() {
    if (writer == null) {
      throw new UnsupportedOperationException("only a new file can be written");
    }
    return writer;
  }

  synchronized int readNext(ByteBuffer into) throws IOException {
    int length = reader().read(position, into);
    position += length;
    return length;
  }

  synchronized long position() {
    return writer == null ? position : writer.size();
  }

  synchronized void seek(long newPosition) {
    if (newPosition < 0 || (writer != null && newPosition != writer.size())) {
      throw new UnsupportedOperationException("files are only appended to");
    }
    position = newPosition;
  }

  synchronized @Nullable String nextEntry() {
    return entries.poll();
  }

  void sync() throws IOException {
    if (writer != null) {
      writer.sync();
    } else {
      tree.sync();
    }
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
    } else if (writer != null) {
      writer.close();
    }
  }
}
