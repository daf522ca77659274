/** The history of cluster maps that an OSD keeps on its device. */
package io.lazuli.osd.maps;
