/**
 * The write path up to the commit queue: a transaction becomes data writes and a metadata batch.
 */
package io.lazuli.bluestore.write;
