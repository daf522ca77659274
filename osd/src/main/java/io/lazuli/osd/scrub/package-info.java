/**
 * Finds copies that have decayed or gone missing, and has them repaired. The primary walks a PG in
 * small chunks; for each, every member summarises its copies and a judge compares the summaries.
 * {@link io.lazuli.osd.scrub.Scrubs} is the entry point, one for each shard.
 */
package io.lazuli.osd.scrub;
