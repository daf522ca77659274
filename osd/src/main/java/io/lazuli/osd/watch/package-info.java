/**
 * Watch and notify on a primary. Who watches is stored with the object; connections, deadlines and
 * notifications in progress are here, in memory, and clients set them up again after a failover.
 */
package io.lazuli.osd.watch;
