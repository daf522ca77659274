package io.lazuli.rados.data;

/** What a client expects to do with an object. The OSD picks checksums and compression by it. */
public enum AccessHint {
  SEQUENTIAL_WRITE,
  RANDOM_WRITE,
  SEQUENTIAL_READ,
  RANDOM_READ,
  APPEND_ONLY,
  IMMUTABLE,
  SHORT_LIVED,
  LONG_LIVED,
  COMPRESSIBLE,
  INCOMPRESSIBLE
}
