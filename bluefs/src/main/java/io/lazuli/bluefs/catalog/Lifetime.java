package io.lazuli.bluefs.catalog;

/** How soon a file is expected to be deleted. Files that die together share zones. */
public enum Lifetime {
  /** Flushed tables, and those of the first level. */
  SHORT,
  /** Tables of deeper levels, and whatever has outlived its zone. */
  LONG
}
