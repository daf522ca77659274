/**
 * The back end of erasure-coded pools. Data is striped over k shards with m of parity; attributes
 * and omap are on every shard. Each shard keeps what a write replaces, by reference, until all have
 * the write, so that peering can take it back on all alike. See docs/erasure-coding.md.
 */
package io.lazuli.osd.erasure;
