/** The offline check of a store's metadata, space accounting and data, and its repair. */
package io.lazuli.bluestore.fsck;
