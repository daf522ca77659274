/**
 * RocksDB as the engine uses it: columns, batches, and reads that see batches not yet committed.
 */
package io.lazuli.bluestore.kv;
