/** Files as RocksDB sees them: names, append-only writers and readers. */
package io.lazuli.bluefs.file;
