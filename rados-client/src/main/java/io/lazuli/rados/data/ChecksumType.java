package io.lazuli.rados.data;

/** The checksums that an OSD computes on request. */
public enum ChecksumType {
  /** xxHash of 32 bits. */
  XXHASH32,
  /** xxHash of 64 bits. */
  XXHASH64,
  /** Without the final inversion: seed it with -1 and invert the result for the usual value. */
  CRC32C
}
