/** Reads and writes of an image, as requests to its objects. Nothing here blocks. */
package io.lazuli.block.io;
