package io.lazuli.rados.data;

/** What a client expects to do with an object. The OSD picks checksums and compression by it. */
public enum AccessHint {
  /** Written from front to back. */
  SEQUENTIAL_WRITE,
  /** Written anywhere. */
  RANDOM_WRITE,
  /** Read from front to back. */
  SEQUENTIAL_READ,
  /** Read anywhere. */
  RANDOM_READ,
  /** Changed only at its end. */
  APPEND_ONLY,
  /** Never changed once it is written. */
  IMMUTABLE,
  /** Removed soon. */
  SHORT_LIVED,
  /** Kept for long. */
  LONG_LIVED,
  /** Worth compressing, even in a pool whose compression is passive. */
  COMPRESSIBLE,
  /** Not worth compressing, even in a pool whose compression is aggressive. */
  INCOMPRESSIBLE
}
