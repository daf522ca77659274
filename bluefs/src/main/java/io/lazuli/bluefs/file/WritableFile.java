package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.Lifetime;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A new file, written by appending. A crash keeps a prefix that includes all that was synced. After
 * a failure every call fails. Any thread may call it.
 */
public interface WritableFile extends Closeable {
  /** The bytes appended so far. */
  long size();

  void append(ByteBuffer bytes) throws IOException;

  /** Makes the file's name and contents durable. */
  void sync() throws IOException;

  /** Says how soon the file is likely to be deleted. */
  default void expect(Lifetime lifetime) {}
}
