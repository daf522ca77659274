/**
 * The {@code rbd} object class: what librbd and the kernel keep in the OSD for format 2 images. The
 * methods are grouped by the kind of object that they work on.
 */
package io.lazuli.osd.classes.rbd;
