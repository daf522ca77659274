package io.lazuli.tools.rados.archive;

/** The kinds of section in an export, in the order of their codes. Each follows a header. */
enum Section {
  UNKNOWN,
  PG_BEGIN,
  PG_END,
  OBJECT_BEGIN,
  OBJECT_END,
  DATA,
  XATTRS,
  OMAP_HEADER,
  OMAP,
  PG_METADATA,
  POOL_BEGIN,
  POOL_END;

  static final int FILE_MAGIC = 0xFFCE_FFCE;
  static final int FILE_VERSION = 2;
  static final int HEADER_MAGIC = 0xFFCE;
  static final int HEADER_BYTES = 18;
  static final int FOOTER_MAGIC = 0xECFF_FFCE;
  static final int FOOTER_BYTES = 10;

  /** An OSD stores the xattrs of clients under this prefix, and so does an export. */
  static final String XATTR_PREFIX = "_";

  static Section ofCode(int code) {
    return code < values().length ? values()[code] : UNKNOWN;
  }

  @SuppressWarnings("EnumOrdinal")
  int code() {
    return ordinal();
  }
}
