/**
 * The seam between a PG and its way of keeping objects safe. The PG owns the log, peering, ordering
 * and all messages; a back end decides what each shard stores and how an object is read and
 * rebuilt.
 */
package io.lazuli.osd.backend;
