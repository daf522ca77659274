/** Reads and writes of an image, as requests to its objects. Only opening a reader blocks. */
package io.lazuli.block.io;
