package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.FileNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;

/** Reads a file whose stored bytes are its contents. */
final class PlainReader implements ReadableFile {
  private final Contents contents;
  private final FileNode file;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Takes over a pin of the file. */
  PlainReader(Contents contents, FileNode file) {
    this.contents = contents;
    this.file = file;
  }

  @Override
  public long size() {
    return file.size.get();
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    if (closed.get()) {
      throw new IOException("the file is closed");
    }
    return contents.read(file, position, into);
  }

  @Override
  public void close() throws IOException {
    if (closed.compareAndSet(false, true)) {
      contents.unpin(file);
    }
  }
}
