package io.lazuli.s3.access;

import java.util.Locale;

/** What an ACL can grant. */
public enum Permission {
  READ,
  WRITE,
  READ_ACP,
  WRITE_ACP,
  FULL_CONTROL;

  private final String header = "x-amz-grant-" + name().toLowerCase(Locale.ROOT).replace('_', '-');

  /** The header that grants it. */
  public String header() {
    return header;
  }
}
