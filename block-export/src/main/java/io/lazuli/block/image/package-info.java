/** Open images, their exclusive lock, and the operations that make, change and remove them. */
package io.lazuli.block.image;
