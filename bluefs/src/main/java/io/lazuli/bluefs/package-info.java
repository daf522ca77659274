/**
 * BlueFS: just enough of a file system for RocksDB, on the device that also holds the object data.
 * {@link io.lazuli.bluefs.BlueFs} assembles the parts.
 */
package io.lazuli.bluefs;
