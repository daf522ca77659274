/** The read path: metadata look-ups, listings, and verified reads of data. */
package io.lazuli.bluestore.read;
