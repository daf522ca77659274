package io.lazuli.bluefs.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An open file. Deleting it does not disturb the reader. Any thread may call it. */
public interface ReadableFile extends Closeable {
  long size();

  /** Fills {@code into} unless the file ends first, and returns the number of bytes read. */
  int read(long position, ByteBuffer into) throws IOException;
}
