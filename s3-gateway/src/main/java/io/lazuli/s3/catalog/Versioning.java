package io.lazuli.s3.catalog;

/** Whether a bucket keeps old versions. It never goes back to {@link #OFF}. */
public enum Versioning {
  OFF,
  ENABLED,
  SUSPENDED
}
