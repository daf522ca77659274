package io.lazuli.bluefs.catalog;

/** A place where file contents can be. */
public enum VolumeId {
  MAIN,
  DB,
  WAL,
  /** Holds what is written between mount and start. Never in the journal. */
  MEMORY
}
