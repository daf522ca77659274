/** Making, changing and deleting pools, their snapshots and erasure profiles, with the refusals. */
package io.lazuli.monitor.pools;
