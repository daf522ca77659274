package io.lazuli.block.image;

/** Hears how far a long operation has come. */
@FunctionalInterface
public interface ProgressListener {
  ProgressListener NONE = (doneBytes, totalBytes) -> {};

  void update(long doneBytes, long totalBytes);
}
