package io.lazuli.zoned.space;

/** What a zone is used for. */
public enum ZoneOwner {
  FREE,
  /** The label, superblock and journal. */
  ANCHOR,
  METADATA,
  DATA,
  /** Conventional, or worn out and empty. */
  NOBODY
}
