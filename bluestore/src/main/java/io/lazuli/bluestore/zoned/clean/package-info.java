/** The cleaner, which turns dead space into empty zones, and the pacing of writers to its speed. */
package io.lazuli.bluestore.zoned.clean;
