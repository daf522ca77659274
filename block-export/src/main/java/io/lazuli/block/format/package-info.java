/** RBD's stored format: the objects of an image, and the calls of the OSD's {@code rbd} class. */
package io.lazuli.block.format;
