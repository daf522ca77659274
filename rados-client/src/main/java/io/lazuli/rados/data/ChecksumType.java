package io.lazuli.rados.data;

/** The checksums that an OSD computes on request. */
public enum ChecksumType {
  XXHASH32,
  XXHASH64,
  /** Without the final inversion: seed it with -1 and invert the result for the usual value. */
  CRC32C
}
