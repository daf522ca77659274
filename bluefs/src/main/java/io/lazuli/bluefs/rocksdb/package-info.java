/**
 * Runs RocksDB on BlueFS. RocksJava cannot take a file system written in Java, so a small C library
 * points RocksDB's imports of libc's file calls at {@code Syscalls}.
 */
package io.lazuli.bluefs.rocksdb;
