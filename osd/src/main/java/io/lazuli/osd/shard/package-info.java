/** All the PGs of one thread: loading, creating and splitting them, and routing events to them. */
package io.lazuli.osd.shard;
