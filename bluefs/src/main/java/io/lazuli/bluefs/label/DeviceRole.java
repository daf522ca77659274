package io.lazuli.bluefs.label;

/** What a device does for its store. */
public enum DeviceRole {
  /** Object data, the BlueFS journal, and any metadata that has no better place. */
  MAIN,
  /** A faster device for RocksDB's tables, and for its log if there is no WAL device. */
  DB,
  /** A faster device for RocksDB's log. */
  WAL
}
