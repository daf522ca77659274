/**
 * A bucket's index: a chain of shards, each with a range of keys, that splits as it grows. No step
 * takes a lock, and whoever meets one half done can finish it.
 */
package io.lazuli.s3.index;
