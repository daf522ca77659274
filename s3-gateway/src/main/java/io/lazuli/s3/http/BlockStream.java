package io.lazuli.s3.http;

import java.io.IOException;
import java.io.InputStream;

/** An input stream whose subclass has only one method to write. */
public abstract class BlockStream extends InputStream {
  /** Reads one byte at least, or gives -1 at the end. The length is positive. */
  protected abstract int readSome(byte[] into, int offset, int length) throws IOException;

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
    return length == 0 ? 0 : readSome(into, offset, length);
  }

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readSome(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }
}
