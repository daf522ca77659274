/** Pool snapshots, self-managed snapshot contexts, and the clones that they leave on objects. */
package io.lazuli.rados.snapshot;
