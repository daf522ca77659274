/**
 * The bytes of large objects: streamed to and from the data pool within a budget of memory, under
 * leases that keep the collector away.
 */
package io.lazuli.s3.data;
