/**
 * The space policy for zoned devices. All data is appended to one log whose addresses are never
 * reused. Objects refer to those addresses, and the policy knows where each is now, so the cleaner
 * moves data without touching objects, reference counts, checksums or caches.
 */
package io.lazuli.bluestore.zoned;
