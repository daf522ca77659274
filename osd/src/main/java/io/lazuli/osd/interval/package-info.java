/** What every part of a PG works with: its shard's shared services, and the current interval. */
package io.lazuli.osd.interval;
