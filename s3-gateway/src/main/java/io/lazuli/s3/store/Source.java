package io.lazuli.s3.store;

import io.lazuli.s3.model.Digest;
import java.io.InputStream;

/**
 * The bytes of a new object or part. Reading their end throws if they are not what was promised.
 */
public interface Source {
  InputStream stream();

  /** How many bytes there are, or can be at most. */
  long maxBytes();

  /** Only once the stream has ended. */
  Digest digest();
}
